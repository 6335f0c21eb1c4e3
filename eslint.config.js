import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Imports point down this list, and never up. */
const layers = [
  ['cli', 'library'],
  ['output'],
  ['operations'],
  ['project'],
  ['forges', 'directories', 'store', 'audit', 'systems'],
  ['people', 'reconcile', 'access', 'checks'],
  ['manifests', 'http', 'model'],
];
const pure = layers.at(-2);

const forbidImports = (files, ...patterns) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

// A system has folders with the names of layers, so only a path that climbs to src/ is matched.
const direction = layers.flatMap((folders, level) =>
  folders.flatMap((folder) =>
    [1, 2, 3, 4, 5].map((depth) => {
      const above = [...layers.slice(0, level).flat(), 'index.js'];
      return forbidImports(
        [`src/${folder}/${'*/'.repeat(depth - 1)}*.ts`],
        {
          regex: `^(\\.\\./){${depth}}(${above.join('|')})(/|$)`,
          message: 'Imports point down the list in docs/architecture.md.',
        },
        ...(pure.includes(folder)
          ? [{ regex: '^node:(fs|child_process|net|http|tls)', message: 'This layer is pure.' }]
          : []),
        ...(folder === 'systems'
          ? [{ regex: '\\.\\./(cucm|unity|ucware)/', message: 'Systems never import each other.' }]
          : [{ regex: '/systems/(cucm|unity|ucware)/', message: 'Only src/systems/ names a vendor.' }]),
      );
    }),
  ),
);

export default defineConfig(
  { ignores: ['dist', 'src/generated'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }] },
  },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
    },
  },
  direction,
  forbidImports(['test/simulators/**'], {
    regex: '/(src|schemas)/',
    message: 'Simulators are independent of the product.',
  }),
  forbidImports(['test/models/**'], {
    regex: '/src/',
    message: 'The naive models are independent of the product.',
  }),
);
