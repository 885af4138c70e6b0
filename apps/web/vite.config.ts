import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';

export default defineConfig({
  // Only types come from @coneyard/models, whose code needs Node.
  resolve: {
    alias: { '@coneyard/client': fileURLToPath(new URL('../../libs/client/src', import.meta.url)) },
  },
  build: {
    license: { fileName: 'licenses.md' },
    chunkSizeWarningLimit: 1000,
    reportCompressedSize: false,
    // The libraries' "use client" lines matter only to rendering on a server.
    rolldownOptions: { checks: { moduleLevelDirective: false, pluginTimings: false } },
  },
  server: { proxy: { '/v1': process.env.CONEYARD_URL ?? 'http://127.0.0.1:8080' } },
});
