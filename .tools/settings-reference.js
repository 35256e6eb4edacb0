// Writes docs/settings.md from the settings' schema. Build first.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { SETTING_GROUPS, flagOf, variableOf } from '#config/settings.js';

export const REFERENCE_PATH = fileURLToPath(new URL('../docs/settings.md', import.meta.url));

const INTRODUCTION = `<!-- Generated from config/settings.ts by \`node .tools/settings-reference.js\`. -->

# Settings

Each setting has a default. A JSON file overrides it, a variable overrides the file, and a flag overrides the variable.
A setting that is misspelt or invalid stops the start, and the error says what is expected.

\`\`\`sh
echo '{ "cacheMb": 512, "fonts": ["fonts"] }' > cadtile.json
CADTILE_WORKERS=4 cadtile serve --config cadtile.json --port 9000
\`\`\`

- \`CADTILE_CONFIG\` also names the file. Paths in it are taken from its own folder.
- A list is an array in the file, comma-separated in a variable, and a repeated flag.
- A variable that is like no setting and no secret, such as a script's own \`CADTILE_URL\`, is named in a warning and ignored.
- An empty variable counts as unset, except that an empty token is an error.
- Give tokens as variables: other users of the machine can see flags.
- Memory and CPUs are the container's limits, where it has any. A megabyte is 2²⁰ bytes.
`;

function rowOf([name, { description, expected, repeatable, schema, shownDefault }]) {
  const { type, maxLength } = schema.items ?? schema;
  // A refusal names a number's range, and the default shows its type.
  const isPlain = maxLength !== undefined || type === 'number' || type === 'integer';
  const values = isPlain ? '' : ` ${expected[0].toUpperCase()}${expected.slice(1)}.`;
  const meaning = `${description}.${values}${repeatable ? ' A list.' : ''}`.replaceAll('*', '`*`');
  const names = [name, variableOf(name), flagOf(name)].map((spelling) => `\`${spelling}\``).join('<br>');
  return `| ${names} | ${shownDefault || 'none'} | ${meaning} |\n`;
}

export function settingsReference() {
  const head = '| Key, variable, flag | Default | Meaning |\n|---|---|---|\n';
  const sections = Object.entries(SETTING_GROUPS).map(
    ([heading, settings]) => `\n## ${heading}\n\n${head}${Object.entries(settings).map(rowOf).join('')}`,
  );
  return INTRODUCTION + sections.join('');
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(REFERENCE_PATH, settingsReference());
