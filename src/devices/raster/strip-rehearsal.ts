import { SceneBuilder } from '../../scene/build/builder.js';
import type { Scene } from '../../scene/scene.js';
import { windowFrame } from '../../view/frame.js';
import { paintStrips, stripHeightFor, stripJob, type StripJob } from './strips.js';

const [COLUMNS, ROWS] = [400, 12];

/**
 * For a thread that waits for its drawing to be read: paints a strip of made-up shapes. Its surface then has its memory,
 * and V8 has compiled the commonest ways through the replay.
 */
export async function rehearseStrips(width: number, rasterizer: StripJob['rasterizer']): Promise<void> {
  const height = stripHeightFor(width);
  const scene = commonShapes(width, height);
  const frame = windowFrame(scene.sheet(0), {}, width, height);
  await paintStrips(stripJob(scene, { sheet: 0, options: {}, frame, format: 'png', rasterizer }));
}

function commonShapes(width: number, height: number): Scene {
  const builder = new SceneBuilder({}, { paintedOnce: true });
  const recorder = builder.record();
  for (let i = 0; i < COLUMNS * ROWS; i++) {
    const [x, y] = [(Math.floor(i / ROWS) * width) / COLUMNS, ((i % ROWS) * height) / ROWS];
    const size = 0.3 + (i % 13);
    const box = [x, y, x + size, y, x + size, y + size, x, y + size];
    if (i % 7 === 0) recorder.polygon(box);
    recorder.polyline(box);
    recorder.line(x, y, x + size, y + size);
    recorder.circle(x, y, size / 2, 0, 1 + (i % 7));
  }
  builder.addSheet({ title: '', list: recorder.finish(), view: [0, 0, width, height] });
  return builder.finish('painter');
}
