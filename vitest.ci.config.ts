import { defineConfig } from 'vitest/config';
import base from './vitest.config.js';

/** The suites that are too slow for `npm test`, or need more than Node. */
export default defineConfig({
  ...base,
  test: {
    globalSetup: 'test/support/global-setup.ts',
    fileParallelism: false,
    testTimeout: 300_000,
    hookTimeout: 900_000,
    include: ['test/{dashboard,faults,release,peers}/**/*.test.ts'],
  },
});
