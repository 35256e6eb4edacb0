import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Imports run one way: each folder names the folders that it may not reach. */
const EDGES = ['http', 'cli', 'viewer'];
const FORBIDDEN_IMPORTS = {
  scene: [...EDGES, 'service', 'formats', 'devices', 'paint'],
  view: [...EDGES, 'service', 'formats', 'devices', 'paint'],
  paint: [...EDGES, 'service', 'formats', 'devices'],
  devices: [...EDGES, 'service', 'formats'],
  formats: [...EDGES, 'service', 'devices'],
  service: EDGES,
};

export default typescript.config(
  { ignores: ['dist', '.tap', 'cadtile-data'] },
  js.configs.recommended,
  { files: ['**/*.js'], languageOptions: { globals: globals.node } },
  { files: ['test/viewer/**/*.js'], languageOptions: { globals: globals.browser } },
  {
    files: ['**/*.{ts,tsx}'],
    extends: [typescript.configs.strict],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
  Object.entries(FORBIDDEN_IMPORTS).map(([folder, forbidden]) => ({
    files: [`src/${folder}/**/*.ts`],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: `^(\\.\\./)+(${forbidden.join('|')})/`,
              message: 'Imports run one way: see docs/architecture.md.',
            },
          ],
        },
      ],
    },
  })),
);
