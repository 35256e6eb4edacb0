export { streams as seeds } from '#support/dwf-samples.js';

export const name = 'w2d';
