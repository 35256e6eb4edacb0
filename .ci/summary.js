// usage: summary.js FAILED_STEPS FOLDER_OF_TAP_FILES. Shows what failed or was skipped, then the count.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

const [failedSteps, folder] = process.argv.slice(2);
const lines = readdirSync(folder).flatMap((name) => readFileSync(join(folder, name), 'utf8').split('\n'));
let passed = 0;
let failed = 0;
lines.forEach((line, at) => {
  const [, indent, verdict] = /^( *)(ok|not ok) \d+/.exec(line) ?? [];
  if (!verdict) return;
  if (verdict === 'ok' && !/(?<!\\)# (SKIP|TODO)\b/i.test(line)) {
    // A line with a time closes a group whose members have been counted.
    if (!/# time=/.test(line)) passed++;
    return;
  }
  failed++;
  const detailsEnd = lines[at + 1] === `${indent}  ---` ? lines.indexOf(`${indent}  ...`, at) : at;
  console.log(lines.slice(at, Math.min(detailsEnd, at + 40) + 1).join('\n'));
});
failed = Math.max(failed, Number(failedSteps), passed === 0 ? 1 : 0);
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
