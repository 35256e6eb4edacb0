import fc from 'fast-check';
import t from 'tap';
import { ZipArchive } from '#src/formats/common/zip.js';
import { zip } from '#support/zip.js';

const NUMBERS = Buffer.from(Array.from({ length: 20_000 }, (_, i) => i).join());

t.test('any members come back, however the file is laid out', async (t) => {
  const options = fc.record({ base: fc.constantFrom(0, 12), stored: fc.boolean(), zip64: fc.boolean() });
  const property = fc.property(fc.array(fc.uint8Array(), { maxLength: 5 }), options, (contents, layout) => {
    const archive = new ZipArchive(Buffer.concat([Buffer.alloc(12), zip({ ...contents }, layout)]));
    return (
      archive.names.length === contents.length &&
      contents.every((each, i) => Buffer.from(each).equals(archive.read(`${i}`)))
    );
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1 }));
});

t.test('names match in any case and with either slash', async (t) => {
  const archive = new ZipArchive(zip({ 'Sheet\\Plän.w2d': 'x' }));
  t.ok(archive.has('/sheet/plän.W2D'));
  t.equal(archive.read('other'), undefined);
});

t.test('a corrupt member is refused, or salvaged up to the fault', async (t) => {
  const file = zip({ a: NUMBERS });
  const archive = new ZipArchive(file.fill(255, file.length >> 1, (file.length >> 1) + 5000));
  t.throws(() => archive.read('a'), { code: 'unshowable', message: /member a is corrupt/ });
  const { bytes, intact } = archive.salvage('a');
  t.equal(intact, false);
  t.ok(Buffer.from(bytes.subarray(0, 20_000)).equals(NUMBERS.subarray(0, 20_000)));
});

t.test('what cannot be read is named', async (t) => {
  const reading = (options) => () => new ZipArchive(zip({ a: NUMBERS }, options)).read('a');
  t.throws(reading({ flags: 1 }), /encrypted/);
  t.throws(reading({ method: 14 }), /method 14/);
  t.throws(reading({ claimedSize: 500_000_000 }), /expands past the limit/);
  t.throws(reading({ claimedSize: 10 }), /corrupt/, 'a bomb cannot hide its size');
  t.throws(() => new ZipArchive(zip({ a: NUMBERS }).subarray(0, 900)), /cut off/);
});

t.test('reading one member again and again counts towards the limit', async (t) => {
  const archive = new ZipArchive(zip({ a: 'x' }, { claimedSize: 100_000_000 }));
  archive.salvage('a');
  t.throws(() => archive.salvage('a'), /past the limit/);
});
