import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default [
  { ignores: ['**/dist/', 'out/', '.nx/'] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    plugins: { '@nx': nx },
    rules: {
      // Packages know no plugin, and a plugin knows no other. `npm run lint` prepares the graph.
      '@nx/enforce-module-boundaries': [
        'error',
        {
          depConstraints: [
            { sourceTag: 'package', onlyDependOnLibsWithTags: ['package'] },
            { sourceTag: 'plugin', onlyDependOnLibsWithTags: ['package'] },
          ],
          // A test imports its own package by name, as users do.
          allowCircularSelfDependency: true,
          // Loading a package late is how the command starts quickly.
          checkDynamicDependenciesExceptions: ['@cosyra/.*'],
        },
      ],
      '@typescript-eslint/no-require-imports': 'off',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', varsIgnorePattern: '^_' },
      ],
      eqeqeq: ['error', 'smart'],
    },
  },
  {
    files: ['{packages,plugins}/*/src/**'],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  {
    files: ['packages/editor-page/src/**'],
    languageOptions: { globals: globals.browser },
    rules: {
      // Names and messages come from designs, and must never be read as markup.
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({ property })),
      ],
    },
  },
  {
    files: ['**/test/**'],
    languageOptions: { globals: globals.jest },
  },
];
