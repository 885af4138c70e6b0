import { migrate } from '@coneyard/store';
import type { Child, Finished } from './child.js';
import { runCli, startCli } from './cli.js';
import { Http } from './http.js';
import { createDatabase, query } from './postgres.js';
import { hasRedis, type Redis, startRedis } from './redis.js';
import { until } from './until.js';

export type Backend = 'postgres' | 'redis';
type Environment = Record<string, string | undefined>;
export type ApiProcess = Child & { http: Http };
export type WorkerProcess = Child & { id: string; probe: Http };

export interface StackOptions {
  /** Default: Redis where it is installed. */
  backend?: Backend;
  /** Worker processes, of one thread each. Default 1. */
  workers?: number;
  /** Settings for every process. */
  env?: Environment;
  /** Default: a new database in the shared server. */
  databaseUrl?: string;
}

const TEST_SETTINGS: Environment = {
  CONEYARD_HOST: '127.0.0.1',
  CONEYARD_PORT: '0',
  CONEYARD_PROBE_PORT: '0',
  CONEYARD_AUTH: 'none',
  CONEYARD_THREADS: '1',
};

/** A deployment as in production: API and worker processes of the built command, on real servers. */
export class Stack {
  /** The API that was started last. */
  api!: ApiProcess;
  /** Every worker that was started, running or not. */
  readonly workers: WorkerProcess[] = [];
  readonly processes: Child[] = [];
  readonly env: Environment;

  constructor(
    readonly databaseUrl: string,
    readonly redis: Redis | undefined,
    env: Environment = {},
  ) {
    this.env = { ...TEST_SETTINGS, DATABASE_URL: databaseUrl, REDIS_URL: redis?.url, ...env };
  }

  get http(): Http {
    return this.api.http;
  }

  async startApi(env?: Environment): Promise<ApiProcess> {
    const child = this.start('api', env);
    const http = new Http((await child.waitForLog('API listening')).url);
    await until('the API to be ready', async () => (await http.get('/readyz')).status === 200);
    return (this.api = Object.assign(child, { http }));
  }

  async startWorker(env?: Environment): Promise<WorkerProcess> {
    const child = this.start('worker', env);
    const { workerId, probePort } = await child.waitForLog('worker started');
    const worker = Object.assign(child, { id: workerId, probe: new Http(`http://127.0.0.1:${probePort}`) });
    this.workers.push(worker);
    return worker;
  }

  /** Runs a command with the deployment's settings and the API's address. */
  cli(args: string[], env?: Environment): Promise<Finished> {
    return runCli(args, { env: { ...this.env, CONEYARD_URL: this.api?.http.url, ...env } });
  }

  sql<Row = any>(statement: string, values?: unknown[]): Promise<Row[]> {
    return query<Row>(this.databaseUrl, statement, values);
  }

  async stop(): Promise<void> {
    await Promise.all(this.processes.map((child) => child.stop('SIGKILL')));
    await this.redis?.stop();
  }

  private start(command: string, env?: Environment): Child {
    const child = startCli([command], { env: { ...this.env, ...env } });
    this.processes.push(child);
    return child;
  }
}

export async function startStack(options: StackOptions = {}): Promise<Stack> {
  const { backend = hasRedis ? 'redis' : 'postgres', workers = 1, env } = options;
  const databaseUrl = options.databaseUrl ?? (await createDatabase());
  await migrate(databaseUrl);
  const stack = new Stack(databaseUrl, backend === 'redis' ? await startRedis() : undefined, env);
  try {
    await Promise.all([stack.startApi(), ...Array.from({ length: workers }, () => stack.startWorker())]);
    return stack;
  } catch (error) {
    await stack.stop();
    throw error;
  }
}
