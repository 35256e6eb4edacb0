const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [720, 360, 70, 630, 24, 310];
const DECADES = [0.1, 1, 10, 100, 1000, 10_000];
const COLORS = ['#0072b2', '#d55e00', '#6b6b6b'];

/** An SVG chart of milliseconds by zoom, on a logarithmic scale. `series` has an array for each name. */
export function chartOf(series) {
  const zooms = [...Object.values(series)[0].keys()];
  const x = (z) => Math.round(LEFT + ((RIGHT - LEFT) * z) / zooms.at(-1));
  const y = (ms) => Math.round(BOTTOM - ((BOTTOM - TOP) * Math.log10(ms / DECADES[0])) / (DECADES.length - 1));
  const label = (text, left, top, anchor, color = '#333') =>
    `<text x="${left}" y="${top}" text-anchor="${anchor}" fill="${color}">${text}</text>`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13">`,
    '<title>Milliseconds for a cold tile of the campus drawing, by zoom</title>',
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    ...DECADES.map(
      (ms) =>
        `<path d="M${LEFT} ${y(ms)}H${RIGHT}" stroke="#ddd"/>${label(ms < 1000 ? `${ms} ms` : `${ms / 1000} s`, LEFT - 8, y(ms) + 4, 'end')}`,
    ),
    ...zooms.map((z) => label(z, x(z), BOTTOM + 20, 'middle')),
    label('Zoom', (LEFT + RIGHT) / 2, BOTTOM + 40, 'middle'),
    ...Object.entries(series).map(([name, times], i) => {
      const line = `<polyline points="${times.map((ms, z) => `${x(z)},${y(ms)}`).join(' ')}" fill="none" stroke="${COLORS[i]}" stroke-width="2.5"/>`;
      return line + label(name, RIGHT + 8, y(times.at(-1)) + 4, 'start', COLORS[i]);
    }),
    '</svg>\n',
  ].join('\n');
}
