import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { openStore } from '#src/service/stores/open-store.js';
import { listAll, readObject } from '#src/service/stores/store.js';
import { BUCKET, startBucket } from '#support/bucket.js';

Object.assign(process.env, (await startBucket(t)).env);

const text = (words) => Buffer.from(words);
let opened = 0;
const KINDS = {
  folder: (t) => openStore(join(t.testdir(), 'store')),
  S3: () => openStore(`s3://${BUCKET}/team-a/${opened++}/`),
};

for (const [kind, open] of Object.entries(KINDS)) {
  t.test(`${kind}: gives back what was put, until it is replaced or deleted`, async (t) => {
    const store = await open(t);
    t.equal(await store.get('a/b.json'), undefined);
    t.equal(await store.has('a/b.json'), false);
    t.same(await store.list(''), { keys: [], more: false });
    await store.put('a/b.json', text('first'));
    await store.put('a/b.json', text('second'));
    await store.put('a/empty', text(''));
    t.same(await readObject(store, 'a/b.json'), text('second'));
    t.same(await readObject(store, 'a/empty'), text(''));
    t.same([await store.has('a/b.json'), await store.has('a/empty'), await store.has('a')], [true, true, false]);
    t.equal(await store.get('a'), undefined, 'a prefix is no object');
    await store.delete('a/b.json');
    await store.delete('a/b.json');
    t.equal(await store.get('a/b.json'), undefined);
  });

  t.test(`${kind}: stores a file of several parts, and leaves the file`, async (t) => {
    const store = await open(t);
    const bytes = randomBytes(17 * 2 ** 20 + 3);
    const file = join(t.testdir(), 'upload');
    writeFileSync(file, bytes);
    await store.put('large', { file });
    const object = await store.get('large');
    t.equal(object.bytes, bytes.length);
    t.ok(Buffer.concat(await object.body.toArray()).equals(bytes));
    t.ok(existsSync(file));
  });

  t.test(`${kind}: lists by prefix, in pages, in order`, async (t) => {
    const store = await open(t);
    const keys = ['v1/Z', 'v1/_', 'v1/a/x', 'v1/a/y/z', 'v1/a0', 'v1/b', 'v10/c'];
    for (const key of keys.toReversed()) await store.put(key, text(key));
    t.same((await store.list('')).keys, keys);
    t.same((await store.list('v1/a')).keys, keys.slice(2, 5));
    t.same(await store.list('v1/', { limit: 3 }), { keys: keys.slice(0, 3), more: true });
    t.same(await store.list('v1/', { limit: 3, after: 'v1/a/x' }), { keys: keys.slice(3, 6), more: false });
    t.same((await store.list('v1/', { after: 'v1/a/xx' })).keys, keys.slice(3, 6), 'after a key that is not there');
    const all = [];
    for await (const key of listAll(store, 'v1/a/')) all.push(key);
    t.same(all, ['v1/a/x', 'v1/a/y/z']);
  });

  t.test(`${kind}: refuses keys that could leave the store`, async (t) => {
    const store = await open(t);
    for (const key of ['../x', 'a/../../x', '/x', 'a//b', 'a\\..\\b', '.partial/x', 'a\0', 'C:x', '%2e%2e/x']) {
      await t.rejects(store.put(key, text('x')), { code: 'bad-option' }, JSON.stringify(key));
      for (const method of ['get', 'has', 'delete', 'list']) {
        await t.rejects(async () => store[method](key), { code: 'bad-option' });
      }
    }
  });
}

t.test('a folder lists in the order of whole keys, as S3 does', async (t) => {
  const store = await KINDS.folder(t);
  const keys = ['a-b', 'a.json', 'a/x', 'a0'];
  for (const key of keys) await store.put(key, text(key));
  t.same((await store.list('')).keys, keys);
});

t.test('a reader of a folder never sees part of an object', async (t) => {
  const store = await KINDS.folder(t);
  const versions = [1, 2].map((fill) => Buffer.alloc(4 * 2 ** 20, fill));
  await store.put('object', versions[0]);
  let writing = true;
  const writes = (async () => {
    for (let i = 1; i < 6; i++) await store.put('object', versions[i % 2]);
    writing = false;
  })();
  let torn = 0;
  while (writing) {
    const seen = await readObject(store, 'object');
    if (!versions.some((version) => version.equals(seen))) torn++;
  }
  await writes;
  t.equal(torn, 0);
});

t.test('a folder hides partial files, and removes the abandoned ones', async (t) => {
  const store = await KINDS.folder(t);
  const partial = join(store.location, '.partial');
  mkdirSync(partial, { recursive: true });
  for (const name of ['abandoned', 'in-progress']) writeFileSync(join(partial, name), 'half');
  utimesSync(join(partial, 'abandoned'), 1000, 1000);
  await store.put('whole', text('x'));
  t.same((await store.list('')).keys, ['whole']);
  t.same(readdirSync(partial), ['in-progress']);
});

t.test('a folder that cannot be used is unavailable, not empty', async (t) => {
  const store = await openStore(join(t.testdir({ taken: 'a file' }), 'taken'));
  const expected = { code: 'unavailable', message: 'Storage is unavailable: a file is where a folder should be' };
  await t.rejects(store.put('a', text('x')), expected);
  await t.rejects(store.get('a'), expected);
  await t.rejects(store.list(''), expected);
});

t.test('an address that is neither a folder nor a bucket is refused without being repeated', async (t) => {
  for (const location of ['gs://bucket', 's3://', 's3://key:secret@bucket', 's3://bucket/../other']) {
    await t.rejects(openStore(location), { code: 'bad-option', message: 'A store is a folder or s3://bucket/prefix' });
  }
});
