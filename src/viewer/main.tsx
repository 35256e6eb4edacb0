import { render } from 'preact';
import { listenForShortcuts } from './shortcuts.js';
import { App } from './ui/app.js';

listenForShortcuts();
render(<App />, document.getElementById('app') ?? document.body);
