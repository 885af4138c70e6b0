import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import reactHooks from 'eslint-plugin-react-hooks';
import tseslint from 'typescript-eslint';

/** The workspace packages that each project may import. */
const ALLOWED_IMPORTS = {
  'libs/models': [],
  'libs/formats': ['models'],
  'libs/solver': ['models'],
  'libs/portfolio': ['models', 'formats', 'solver'],
  'libs/sweeps': ['models', 'formats', 'solver', 'portfolio'],
  'libs/schedules': ['models'],
  'libs/runtime': ['models'],
  'libs/store': ['models', 'runtime', 'schedules'],
  'libs/client': ['models'],
  'libs/sdk': ['models', 'formats', 'solver', 'portfolio', 'sweeps', 'client'],
  'apps/api': ['models', 'formats', 'solver', 'portfolio', 'sweeps', 'schedules', 'runtime', 'store'],
  'apps/worker': ['models', 'formats', 'solver', 'portfolio', 'sweeps', 'runtime', 'store'],
  'apps/web': ['models', 'formats', 'client'],
  'apps/cli': [
    'models',
    'formats',
    'solver',
    'portfolio',
    'sweeps',
    'schedules',
    'runtime',
    'store',
    'client',
    'api',
    'worker',
  ],
};
const STORAGE_DRIVERS = ['pg', 'ioredis', 'bullmq', '@prisma/*'];
const PROJECT_FOLDERS = Object.keys(ALLOWED_IMPORTS).map((project) => project.split('/')[1]);

const boundaries = Object.entries(ALLOWED_IMPORTS).map(([project, allowed]) => ({
  files: [`${project}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            group: ['@coneyard/*', '/coneyard', ...allowed.map((name) => `!@coneyard/${name}`)],
            message: `${project} may import only: ${allowed.join(', ') || 'no other project'}.`,
          },
          {
            regex: `^(\\.\\./)+((apps|libs)/|(${PROJECT_FOLDERS.join('|')})/src/)`,
            message: 'Import another project by its @coneyard name.',
          },
          ...(project === 'libs/store'
            ? []
            : [{ group: STORAGE_DRIVERS, message: 'Only libs/store talks to Postgres and Redis.' }]),
        ],
      },
    ],
  },
}));

export default defineConfig(
  { ignores: ['**/dist', '**/generated', '.nx', '**/.venv', '.coneyard'] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      // TypeScript reports unknown names, and knows the platform's globals.
      'no-undef': 'off',
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['**/*.{ts,tsx}'],
    ignores: ['**/*.test.ts', '**/test/**'],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  {
    files: ['**/*.test.ts', '**/test/**'],
    rules: {
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-non-null-assertion': 'off',
    },
  },
  { files: ['apps/web/**'], extends: [reactHooks.configs.flat.recommended] },
  boundaries,
);
