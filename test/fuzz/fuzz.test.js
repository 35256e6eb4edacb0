import t from 'tap';
import { Fuzzer, TARGETS } from './fuzz.js';

const CASES = 200;

const fuzzer = new Fuzzer();
t.teardown(() => fuzzer.close());

for (const target of TARGETS) {
  t.test(`mutated ${target} files open or are refused`, async (t) => {
    const { opened, refused, failures } = await fuzzer.run(target, 0, CASES);
    t.strictSame(failures, []);
    t.equal(opened + refused, CASES);
    t.ok(opened > 0, `${opened} got through the reader`);
  });
}
