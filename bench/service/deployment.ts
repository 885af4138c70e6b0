import { once } from 'node:events';
import { Agent, request, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { hasEnded, type State } from '@coneyard/models';
import { startPrivatePostgres, type PrivatePostgres } from '../../test/support/postgres.js';
import { startStack, type Stack } from '../../test/support/stack.js';
import { until } from '../../test/support/until.js';
import { cpuSeconds } from './processes.js';

/** The production set-up on this machine: Postgres that syncs to disk, Redis, keys, and the image's malloc setting. */
export class Deployment {
  // The client shares the cores with the service, and node:http takes a fraction of fetch's time.
  private readonly agent = new Agent({ keepAlive: true });

  private constructor(
    private readonly postgres: PrivatePostgres,
    private readonly stack: Stack,
    private readonly key: string,
  ) {}

  /** Runs the measurement on new servers, so that none inherits the tables or the peak memory of another. */
  static async with<T>(measure: (deployment: Deployment) => Promise<T>): Promise<T> {
    const postgres = await startPrivatePostgres({ durable: true });
    let stack: Stack | undefined;
    try {
      const env = {
        CONEYARD_AUTH: 'keys',
        CONEYARD_MAX_REQUESTS_PER_SECOND: '1000000',
        MALLOC_MMAP_THRESHOLD_: '1048576',
      };
      stack = await startStack({ backend: 'redis', databaseUrl: postgres.url, workers: 0, env });
      const { key } = JSON.parse((await stack.cli(['key', 'create', 'bench', '--json'])).stdout);
      return await measure(new Deployment(postgres, stack, key));
    } finally {
      await stack?.stop();
      await postgres.dispose();
    }
  }

  /** The process ids of each part. */
  get parts(): Record<'API' | 'worker' | 'Postgres' | 'Redis', number[]> {
    const { api, workers, redis } = this.stack;
    return {
      API: [api.pid],
      worker: workers.map(({ pid }) => pid),
      Postgres: [this.postgres.pid],
      Redis: redis ? [redis.pid] : [],
    };
  }

  async addWorker(threads = 1): Promise<void> {
    await this.stack.startWorker({ CONEYARD_THREADS: String(threads) });
    const live = async () => (await this.json<{ items: unknown[] }>('/v1/workers')).items.length;
    await until('the worker to report', async () => (await live()) === this.stack.workers.length);
  }

  /** The seconds that the work takes, and the CPU seconds that each part uses meanwhile. */
  async timed<T>(work: () => Promise<T>): Promise<{ value: T; seconds: number; cpu: [string, number][] }> {
    const used = () =>
      Object.values(this.parts).map((pids) => pids.reduce((s, pid) => s + cpuSeconds(pid), 0));
    const [before, started] = [used(), performance.now()];
    const value = await work();
    const [seconds, after] = [(performance.now() - started) / 1000, used()];
    return { value, seconds, cpu: Object.keys(this.parts).map((part, k) => [part, after[k] - before[k]]) };
  }

  /** By default a GET, or a POST if there is a body. */
  async open(
    path: string,
    body?: string | Uint8Array,
    method = body === undefined ? 'GET' : 'POST',
    headers: Record<string, string> = {},
  ): Promise<IncomingMessage> {
    const sent = request(this.stack.http.url + path, {
      agent: this.agent,
      method,
      headers: { ...headers, authorization: `Bearer ${this.key}` },
    });
    const [reply] = (await once(sent.end(body), 'response')) as [IncomingMessage];
    if (Number(reply.statusCode) >= 300) throw new Error(`${path} answered ${await text(reply)}`);
    return reply;
  }

  async json<T>(path: string, body?: string | Uint8Array): Promise<T> {
    return JSON.parse(await text(await this.open(path, body)));
  }

  /** Returns the address of the new job or sweep. */
  async submit(kind: 'jobs' | 'sweeps', body: string | Uint8Array): Promise<string> {
    return `/v1/${kind}/${(await this.json<{ id: string }>(`/v1/${kind}`, body)).id}`;
  }

  async completed<Info extends { state: State; error: string | null }>(path: string): Promise<Info> {
    for (;;) {
      const info = await this.json<Info>(`${path}?wait=60`);
      if (info.state === 'completed') return info;
      if (hasEnded(info.state)) throw new Error(`${path} is ${info.state}: ${info.error}`);
    }
  }
}
