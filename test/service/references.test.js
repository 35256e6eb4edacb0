import { realpathSync } from 'node:fs';
import { join, relative } from 'node:path';
import t from 'tap';
import { findReference } from '#src/service/references.js';

t.test('a reference is found in or below the folder, and nowhere else', async (t) => {
  const root = realpathSync(
    t.testdir({
      'outside.png': '',
      plans: {
        'Logo.PNG': '',
        scans: { 'site.png': '', 'logo.png': '' },
        'link.png': t.fixture('symlink', '../outside.png'),
        up: t.fixture('symlink', '..'),
      },
    }),
  );
  const folder = join(root, 'plans');
  for (const [name, expected] of [
    ['Logo.PNG', 'Logo.PNG'],
    ['logo.png', 'Logo.PNG'],
    ['.\\SCANS\\logo.png', 'scans/logo.png'],
    ['C:\\Jobs\\17\\Scans\\site.png', 'scans/site.png'],
    ['..\\elsewhere\\logo.png', 'Logo.PNG'],
    ['../outside.png', undefined],
    [join(root, 'outside.png'), undefined],
    ['link.png', undefined],
    ['up/outside.png', undefined],
    ['scans', undefined],
    ['', undefined],
    ['a\0b', undefined],
  ]) {
    const found = findReference(folder, name);
    t.equal(found && relative(folder, found.path), expected, JSON.stringify(name));
  }
});
