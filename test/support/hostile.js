import { paintScene } from '#support/every-feature.js';

export const HOSTILE_TEXT = `</text></title>]]><script>alert("&")</script>)\\ Tj (endstream'`;
export const SAFE_URLS = [
  'https://example.com/a?b=1&c=(2)',
  'HTTP://example.com/',
  'mailto:plans@example.com',
  'details/stair.pdf#page=2',
];
export const UNSAFE_URLS = [
  'javascript:alert(1)',
  ' Java\tScript:alert(1)',
  'data:text/html,x',
  'file:///plans',
  'C:\\plans\\a.exe',
  '\\\\share\\a',
  '//share/a',
];

/** Hostile text wherever a drawing can carry text, and a link of each kind. */
export function hostileScene() {
  const awkward = `${HOSTILE_TEXT}\u0000\u001b\ud800\uffff`;
  const draw = (p) => {
    p.layer = awkward;
    p.defineView(awkward, [0, 0, 50, 50]).group(awkward, () => p.text(HOSTILE_TEXT, 5, 20).text(awkward, 5, 40));
    [...SAFE_URLS, ...UNSAFE_URLS].forEach((url, i) => {
      p.link = { url, label: awkward };
      p.rect(30 * i + 5, 60, 20, 20);
    });
  };
  return paintScene(draw, { title: awkward, width: 500, height: 100 }, { title: HOSTILE_TEXT, author: 'Zoë (Ω)' });
}
