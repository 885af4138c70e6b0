import { resolve } from 'node:path';
import { startApi } from '@coneyard/api';
import { type Config, createLogger, loadConfig } from '@coneyard/runtime';
import { migrate } from '@coneyard/store';
import { startWorker } from '@coneyard/worker';
import { startEmbeddedPostgres } from '../embedded/embedded-postgres.js';
import { ExitCode } from '../exit-codes.js';
import { CliError, reportFailure } from '../failure.js';
import { runDemo } from './demo.js';

export interface UpOptions {
  port?: number;
  dataDir: string;
  workers?: number;
  demo?: boolean;
  json?: boolean;
}

type Closer = () => Promise<void>;

/** Someone is watching a terminal: say little, and stop soon. Unfinished work resumes at the next start. */
const TERMINAL_DEFAULTS = { CONEYARD_LOG_LEVEL: 'warn', CONEYARD_GRACE_SECONDS: '3' };
/** Whoever can submit here is on this machine already. */
const LOCAL_WEBHOOKS = { CONEYARD_WEBHOOK_ALLOW: 'loopback' };
/** Lets the settings be checked before the embedded server, whose address replaces it, is started. */
const PENDING_DATABASE_URL = 'postgresql://127.0.0.1/pending';

/** Runs all parts in this process until `stopped` resolves, then closes them in the opposite order. */
export async function up(options: UpOptions, stopped: Promise<unknown>): Promise<never> {
  const closers: Closer[] = [];
  let exitCode: ExitCode = ExitCode.ok;
  const say = options.json ? () => {} : console.log;
  try {
    const config = configure(options);
    const database = await openDatabase(options.dataDir, closers);
    const url = await startServices({ ...config, databaseUrl: database.url }, options, closers);
    const ended = Promise.race([stopped.then(() => 'stopped'), database.lost]);

    const demo = options.demo ? runDemo(url, say) : Promise.resolve();
    if ((await Promise.race([ended, demo])) !== 'stopped') {
      if (options.json) console.log(JSON.stringify({ url, dataDir: database.folder }));
      say(`Data: ${database.folder ?? 'in DATABASE_URL'}`);
      say(`Coneyard is running at ${url} (the dashboard; the API is at /docs). Ctrl-C stops it.`);
      await ended;
    }
    say('Stopping...');
  } catch (error) {
    exitCode = reportFailure(error);
  }
  for (const close of closers.reverse()) await close().catch((error) => (exitCode = reportFailure(error)));
  process.exit(exitCode);
}

function configure({ port, workers, demo }: UpOptions): Config {
  const auth = process.env.CONEYARD_AUTH === 'keys' ? 'keys' : 'loopback';
  if (demo && auth === 'keys') {
    throw new CliError(
      '--demo submits without a key, so it cannot run with CONEYARD_AUTH=keys',
      ExitCode.badInput,
    );
  }
  return loadConfig(
    {
      ...TERMINAL_DEFAULTS,
      ...LOCAL_WEBHOOKS,
      ...process.env,
      DATABASE_URL: process.env.DATABASE_URL || PENDING_DATABASE_URL,
    },
    {
      host: '127.0.0.1',
      auth,
      ...(port === undefined ? {} : { port }),
      ...(workers ? { threads: workers } : {}),
    },
  );
}

async function openDatabase(dataDir: string, closers: Closer[]) {
  if (process.env.DATABASE_URL) {
    return { url: process.env.DATABASE_URL, folder: null, lost: new Promise<never>(() => {}) };
  }
  const postgres = await startEmbeddedPostgres({ dataDir });
  closers.push(postgres.stop);
  const lost = postgres.exited.then(() => {
    throw new CliError(`the embedded Postgres has stopped (see ${postgres.logFile})`);
  });
  // It also settles at an orderly stop, when nobody is listening.
  lost.catch(() => {});
  return { url: postgres.url, folder: resolve(dataDir), lost };
}

async function startServices(config: Config, { workers }: UpOptions, closers: Closer[]): Promise<string> {
  await migrate(config.databaseUrl);
  const api = await startApi(config, createLogger(config, 'api')).catch((error) => {
    if (error.code !== 'EADDRINUSE') throw error;
    throw new CliError(`port ${config.port} is in use: choose another with --port`, ExitCode.badInput);
  });
  closers.push(() => api.close());
  if (workers !== 0) {
    const worker = await startWorker(config, createLogger(config, 'worker'));
    closers.push(() => worker.close());
    api.useLocalWorker(worker.solveQuickly);
  }
  return api.url;
}
