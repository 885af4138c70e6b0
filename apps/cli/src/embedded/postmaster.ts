import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathFromInside } from './account.js';
import { type Cluster, postgresEnvironment } from './cluster.js';
import { folderIdentity } from './folder-lock.js';

const POLL_MS = 20;
/** How long the processes of an earlier server get to leave. */
const LEFTOVER_WAIT_MS = 30_000;
/** Postgres's refusal while sessions of a killed server are still alive. They leave by themselves. */
const SESSIONS_LINGER = /shared memory block .* is still in use/;
/** Room for the pools of an API and several workers. */
const MAX_CONNECTIONS = 300;
const PID_FILE = 'postmaster.pid';
const PID_FILE_LINES = { pid: 0, port: 3, status: 7 };

/** Starts the server's main process, and returns it once it accepts connections. */
export async function startPostmaster(
  cluster: Cluster,
  port: number,
  logFile: string,
): Promise<ChildProcess> {
  await clearLeftovers(cluster);
  if (fs.existsSync(logFile)) fs.renameSync(logFile, `${logFile}.old`);
  const deadline = Date.now() + LEFTOVER_WAIT_MS;
  for (;;) {
    const server = await spawnPostmaster(cluster, port, logFile);
    while (server.exitCode === null && server.signalCode === null) {
      const { pid, status } = readPidFile(cluster.folder);
      if (pid === server.pid && status === 'ready') return server;
      await sleep(POLL_MS);
    }
    const log = fs.readFileSync(logFile, 'utf8');
    if (!SESSIONS_LINGER.test(log) || Date.now() > deadline) {
      const reason = /(?:FATAL|PANIC): +(.*)/.exec(log)?.[1] ?? log.trim().split('\n').at(-1);
      throw new Error(`Postgres did not start: ${reason} (see ${logFile})`);
    }
    await sleep(10 * POLL_MS);
  }
}

/** Asks for Postgres's fast shutdown: end the sessions, write a checkpoint, exit. */
export function requestShutdown({ binaries }: Cluster, pid: number): void {
  if (process.platform === 'win32') spawnSync(binaries.pgCtl, ['kill', 'INT', String(pid)]);
  else process.kill(pid, 'SIGINT');
}

async function spawnPostmaster(cluster: Cluster, port: number, logFile: string): Promise<ChildProcess> {
  const settings = {
    cluster_name: folderIdentity(cluster.folder),
    listen_addresses: '127.0.0.1',
    port,
    unix_socket_directories: '',
    max_connections: MAX_CONNECTIONS,
    log_checkpoints: false,
    fsync: cluster.durable,
  };
  const flags = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
  const log = fs.openSync(logFile, 'w', 0o600);
  try {
    const server = spawn(
      cluster.binaries.postgres,
      ['-D', pathFromInside(cluster.folder, cluster.account), ...flags],
      {
        ...cluster.account,
        cwd: cluster.folder,
        env: postgresEnvironment(),
        stdio: ['ignore', log, log],
        // Out of reach of the terminal's Ctrl-C: the database has to outlast the workers that are stopping.
        detached: true,
      },
    );
    await once(server, 'spawn');
    return server;
  } finally {
    fs.closeSync(log);
  }
}

/** Stops a server whose parent was killed. The number in its file may belong to any process by now. */
async function clearLeftovers(cluster: Cluster): Promise<void> {
  // Windows shows no command lines cheaply; there Postgres judges its own file.
  if (process.platform === 'win32') return;
  const { pid } = readPidFile(cluster.folder);
  const isOrphan = () => isServerOf(cluster.folder, pid);
  if (isOrphan()) requestShutdown(cluster, pid);
  const deadline = Date.now() + LEFTOVER_WAIT_MS;
  while (isOrphan()) {
    if (Date.now() > deadline) throw new Error(`an earlier Postgres (process ${pid}) does not stop`);
    await sleep(POLL_MS);
  }
  fs.rmSync(join(cluster.folder, PID_FILE), { force: true });
}

/** The port of the server that runs on this folder, if one does. */
export function runningPort(folder: string): number | undefined {
  const { pid, port, status } = readPidFile(folder);
  return status === 'ready' && (process.platform === 'win32' || isServerOf(folder, pid)) ? port : undefined;
}

function isServerOf(folder: string, pid: number): boolean {
  return pid > 0 && commandLine(pid).includes(folderIdentity(folder));
}

function readPidFile(folder: string): { pid: number; port: number; status?: string } {
  const lines = readIfThere(join(folder, PID_FILE)).split('\n');
  const field = (name: keyof typeof PID_FILE_LINES) => lines.at(PID_FILE_LINES[name])?.trim();
  return { pid: Number(field('pid')), port: Number(field('port')), status: field('status') };
}

function commandLine(pid: number): string {
  if (process.platform === 'linux') return readIfThere(`/proc/${pid}/cmdline`);
  return spawnSync('ps', ['-ww', '-o', 'args=', '-p', String(pid)], { encoding: 'utf8' }).stdout;
}

function readIfThere(path: string): string {
  try {
    return fs.readFileSync(path, 'utf8');
  } catch (error) {
    if (['ENOENT', 'ESRCH'].includes((error as NodeJS.ErrnoException).code ?? '')) return '';
    throw error;
  }
}
