import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

export interface Proxy {
  /** The given URL, with the proxy in place of the server. */
  url: string;
  /** Open connections stay open at both ends and carry nothing more, as after a failover. New ones work. */
  silence(): void;
  /** New connections go to this port. Open ones stay where they are. */
  pointAt(port: number): void;
  close(): void;
}

/** A TCP proxy on loopback, in front of a server on loopback. */
export async function startProxy(serverUrl: string): Promise<Proxy> {
  let port = Number(new URL(serverUrl).port);
  const sockets = new Set<Socket>();
  let links: { isSilent: boolean }[] = [];
  const proxy = createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
    const server = connect({ port, host: '127.0.0.1', allowHalfOpen: true, noDelay: true });
    const link = { isSilent: false };
    links.push(link);
    for (const [from, to] of [
      [client, server],
      [server, client],
    ]) {
      sockets.add(from);
      from.on('data', (bytes) => link.isSilent || to.write(bytes));
      from.on('end', () => (link.isSilent ? from.destroy() : to.end()));
      from.on('error', () => link.isSilent || to.destroy());
      from.on('close', () => sockets.delete(from));
    }
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  return {
    url: Object.assign(new URL(serverUrl), { port: (proxy.address() as AddressInfo).port }).href,
    silence() {
      for (const link of links) link.isSilent = true;
      links = [];
    },
    pointAt: (next) => void (port = next),
    close() {
      proxy.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
