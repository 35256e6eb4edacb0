import t from 'tap';
import { ZipArchive } from '#src/formats/common/zip.js';
import { corpusFile, expectedFacts, openCorpus, tallyStream } from '#support/dwf-reading.js';
import { withoutShared } from '#support/shared.js';

const distinct = (values) => [...new Set(values)];

async function checkStream(t, bytes, expected) {
  const { counts, invisibleDrawables, vertices, vertexSum, texts, images, facts } = await tallyStream(bytes);
  const ofKind = (kind) => facts.filter((fact) => fact.kind === kind);
  const { pngGroup4Image = 0, image = 0, ...shapes } = expected.counts;
  // The toolkit leaves a corner that ran past 2³¹ negative.
  const unwrapped = ([x0, y0, x1, y1]) => (x0 < -(2 ** 30) ? [x1, y0, x0 + 2 ** 32, y1] : [x0, y0, x1, y1]);
  t.strictSame(
    {
      counts,
      invisibleDrawables,
      vertices,
      vertexSum,
      texts: texts.slice(0, 20),
      images: images.slice(0, 20),
      layers: distinct(ofKind('layer').map(({ name }) => name)),
      urls: distinct(ofKind('link').flatMap(({ link }) => link.url || [])).length,
      namedViews: ofKind('named-view').map(({ name, view }) => ({ name, box: view })),
      viewports: ofKind('viewport').map(({ boundary }) => boundary.points.length / 2),
    },
    {
      counts: pngGroup4Image + image > 0 ? { ...shapes, image: pngGroup4Image + image } : shapes,
      invisibleDrawables: expected.invisibleDrawables,
      vertices: expected.vertices,
      vertexSum: expected.vertexSum,
      texts: expected.texts,
      images: expected.images.map(({ columns, rows, box, bytes }) => ({ columns, rows, box, bytes })),
      layers: expected.layers,
      urls: expected.urls,
      namedViews: expected.namedViews.map(({ name, box }) => ({ name, box: unwrapped(box) })),
      viewports: expected.viewports.map(({ points }) => points),
    },
  );
}

t.test('every file holds what the toolkit reads in it', { skip: withoutShared }, async (t) => {
  const files = Object.entries(expectedFacts()).filter(([, { container }]) => !['dwfx', 'none'].includes(container));
  t.equal(files.length, 192);
  for (const [path, { container, refuse, sheets }] of files) {
    await t.test(path, async (t) => {
      if (refuse) return t.rejects(openCorpus(path), { code: 'unshowable', message: /3D only/ });
      const file = corpusFile(path);
      const zip = container === 'package' ? new ZipArchive(file) : undefined;
      const scene = await openCorpus(path);
      t.equal(scene.sheets.length, sheets.length);
      for (const expected of sheets) {
        const streams = [expected, ...(expected.extraStreams ?? [])];
        for (const each of streams) await checkStream(t, zip ? zip.read(each.href) : file, each);
        const { title, layers, namedViews, warnings, view, units } = scene.sheets[expected.index];
        t.strictSame(
          layers.map((id) => scene.layers[id].name),
          distinct(streams.flatMap((each) => each.layers)),
        );
        t.strictSame(
          namedViews.map(({ name }) => name),
          distinct(expected.namedViews.map(({ name }) => name)),
        );
        t.strictSame(
          warnings.filter(({ kind }) => kind !== 'font-substituted'),
          [],
        );
        const { paper } = expected;
        if (zip) t.strictSame([title, view, units], [expected.title, [0, 0, paper.width, paper.height], paper.units]);
      }
    });
  }
});
