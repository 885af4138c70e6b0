import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';

const library = (path: string) => fileURLToPath(new URL(`../../libs/${path}`, import.meta.url));

export default defineConfig({
  // Only types come from @coneyard/models, and only the CSV writer from @coneyard/formats: the rest needs Node.
  resolve: {
    alias: {
      '@coneyard/client': library('client/src'),
      '@coneyard/formats/csv-line': library('formats/src/table/csv-line.ts'),
    },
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
