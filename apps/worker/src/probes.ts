import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Context } from './attempts/context.js';

export interface ProbeServer {
  port: number;
  close(): void;
}

type Answer = [status: number, type: string, body: string];

const json = (status: number, body: object): Answer => [status, 'application/json', JSON.stringify(body)];
const upOrDown = (isUp: boolean) => (isUp ? 'up' : 'down');

/** Serves /healthz, /readyz and /metrics. Solving happens in threads, so they answer however busy the worker is. */
export async function startProbes(
  { config, store, metrics: { registry } }: Context,
  { isStopping, isStalled }: Record<'isStopping' | 'isStalled', () => boolean>,
): Promise<ProbeServer> {
  async function answer(path: string): Promise<Answer> {
    if (path === '/healthz') return json(200, { status: 'ok' });
    if (path === '/metrics') return [200, registry.contentType, await registry.metrics()];
    if (path !== '/readyz') return json(404, { status: 'not found' });
    if (isStopping()) return json(503, { status: 'stopping' });

    const { database: answers, queue } = await store.probe();
    const database = answers && !isStalled();
    const parts = { database: upOrDown(database), queue: upOrDown(queue) };
    return database && queue
      ? json(200, { status: 'ok', ...parts })
      : json(503, { status: 'waiting', ...parts });
  }

  const server = createServer(({ url = '' }, response) => {
    answer(url.split('?')[0]).then(
      ([status, type, body]) => response.writeHead(status, { 'content-type': type }).end(body),
      () => response.writeHead(500).end(),
    );
  });
  await once(server.listen(config.probePort, config.host), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
