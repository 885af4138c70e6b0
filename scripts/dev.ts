// `npm run dev`. Serves the dashboard with hot reloading, and restarts the service whenever its source is saved.
// Arguments go to `coneyard up`.
import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { watch } from 'node:fs';
import { parseArgs } from 'node:util';
import { build } from 'tsdown';
import { createServer } from 'vite';
import { SERVICE_BUNDLE } from '../tsdown.config.js';

/** What these folders hold is turned into TypeScript, whose change then sets off the bundler. */
const GENERATED_FROM = ['libs/solver/kernels', 'prisma'];
/** An editor's save is several writes. */
const SETTLE_MS = 200;

const upArguments = process.argv.slice(2);
const { values } = parseArgs({ args: upArguments, options: { port: { type: 'string' } }, strict: false });
process.env.CONEYARD_URL = `http://127.0.0.1:${values.port ?? process.env.CONEYARD_PORT ?? 8080}`;

let service: ChildProcess | undefined;
let lastChange: Promise<void> = Promise.resolve();

async function stopService(): Promise<void> {
  if (service?.exitCode === null && service.kill('SIGTERM')) await once(service, 'exit');
  service = undefined;
}

function restartService(): void {
  lastChange = lastChange.then(stopService).then(() => {
    service = spawn(process.execPath, ['dist/cli.js', 'up', ...upArguments], { stdio: 'inherit' });
  });
}

let generating: NodeJS.Timeout | undefined;
for (const folder of GENERATED_FROM) {
  watch(folder, { recursive: true }, () => {
    clearTimeout(generating);
    generating = setTimeout(
      () => spawnSync('npm run generate', { shell: true, stdio: 'inherit' }),
      SETTLE_MS,
    );
  });
}

for (const signal of ['SIGINT', 'SIGTERM'] as const) {
  process.on(signal, () => void lastChange.then(stopService).then(() => process.exit()));
}

// Vite ends the process at SIGTERM, so the service is told to follow.
process.on('exit', () => service?.kill('SIGTERM'));

const dashboard = await createServer({ root: 'apps/web', server: { host: '127.0.0.1' }, clearScreen: false });
// Vite would stop at the end of standard input, which comes at once when this runs in the background.
process.stdin.removeAllListeners('end');
await dashboard.listen();
console.log(`The dashboard, which reloads as you edit, is at ${dashboard.resolvedUrls?.local[0]}`);

await build({
  ...SERVICE_BUNDLE,
  config: false,
  clean: false,
  watch: true,
  logLevel: 'warn',
  onSuccess: restartService,
});
