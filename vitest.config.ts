import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import tsconfig from './tsconfig.json' with { type: 'json' };

// Tests are outside the type checker's project, so its paths are repeated to Vite as aliases.
const alias = Object.entries(tsconfig.compilerOptions.paths).map(([name, [path]]) => ({
  find: new RegExp(`^${name}$`),
  replacement: fileURLToPath(new URL(path, import.meta.url)),
}));

export default defineConfig({
  resolve: { alias },
  oxc: { decorator: { legacy: true, emitDecoratorMetadata: true } },
  test: {
    testTimeout: 60_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    // No test mocks a module, and loading the libraries afresh for each file would take a tenth of the run.
    isolate: false,
    projects: [
      { extends: true, test: { name: 'unit', include: ['{apps,libs,bench}/**/*.test.ts'] } },
      {
        extends: true,
        test: {
          name: 'e2e',
          include: ['test/**/*.test.ts'],
          exclude: ['test/{dashboard,faults,release,peers}/**'],
          globalSetup: 'test/support/global-setup.ts',
        },
      },
    ],
  },
});
