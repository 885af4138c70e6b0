import { defineConfig, type UserConfig } from 'tsdown';

const shared = { format: 'esm', platform: 'node', target: 'node20', fixedExtension: false } as const;

export const SERVICE_BUNDLE: UserConfig = {
  ...shared,
  dts: false,
  copy: { from: 'apps/web/dist', to: 'dist', rename: 'web' },
  entry: {
    cli: 'apps/cli/src/main.ts',
    'api-thread': 'apps/api/src/threads/main.ts',
    'solve-thread': 'apps/worker/src/in-thread/main.ts',
  },
};

export default defineConfig([
  { ...shared, entry: { index: 'libs/sdk/src/index.ts' }, dts: true },
  SERVICE_BUNDLE,
]);
