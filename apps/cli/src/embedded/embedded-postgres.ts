import { mkdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { unprivilegedAccount } from './account.js';
import { prepareBinaries } from './binaries.js';
import { clusterPaths, openCluster, SUPERUSER } from './cluster.js';
import { lockFolder } from './folder-lock.js';
import { freePort } from './free-port.js';
import { requestShutdown, runningPort, startPostmaster } from './postmaster.js';

export interface EmbeddedPostgresOptions {
  /** Holds the data, the password and the server's log. Created if missing. */
  dataDir: string;
  /** Default: any free one. */
  port?: number;
  /** `false` skips flushing to disk, for data that need not outlive a power cut. */
  durable?: boolean;
}

export interface EmbeddedPostgres {
  /** Holds the password. */
  url: string;
  port: number;
  pid: number;
  logFile: string;
  /** Settles when the server has exited, whether or not it was asked to. */
  exited: Promise<void>;
  stop(): Promise<void>;
}

/** Runs a Postgres server on loopback as a child of this process. One folder serves one process at a time. */
export async function startEmbeddedPostgres(options: EmbeddedPostgresOptions): Promise<EmbeddedPostgres> {
  const dataDir = resolve(options.dataDir);
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  const unlock = await lockFolder(dataDir);
  try {
    const account = unprivilegedAccount();
    const binaries = prepareBinaries(account);
    const cluster = await openCluster(dataDir, { account, binaries, durable: options.durable ?? true });
    const port = options.port ?? (await freePort());
    const logFile = join(dataDir, 'postgres.log');
    const server = await startPostmaster(cluster, port, logFile);
    const pid = server.pid as number;

    const shutDown = () => {
      if (server.exitCode === null && server.signalCode === null) requestShutdown(cluster, pid);
    };
    process.once('exit', shutDown);
    const exited = new Promise((done) => server.once('exit', done)).then(() => {
      process.off('exit', shutDown);
      unlock();
    });
    return {
      url: connectionUrl(cluster.password, port),
      port,
      pid,
      logFile,
      exited,
      stop() {
        shutDown();
        return exited;
      },
    };
  } catch (error) {
    unlock();
    throw error;
  }
}

/** The address of the embedded server that another process runs on this folder, if one does. */
export function findEmbeddedPostgres(dataDir: string): string | undefined {
  const { folder, passwordFile } = clusterPaths(dataDir);
  const port = runningPort(folder);
  return port === undefined ? undefined : connectionUrl(readFileSync(passwordFile, 'utf8').trim(), port);
}

function connectionUrl(password: string, port: number): string {
  return `postgresql://${SUPERUSER}:${password}@127.0.0.1:${port}/postgres`;
}
