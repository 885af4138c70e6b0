import { once } from 'node:events';
import { closeSync, constants, openSync, statSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';

/** macOS's flag for taking an exclusive lock while opening; Node does not name it. */
const O_EXLOCK = 0x20;
const HELD_ELSEWHERE = ['EADDRINUSE', 'EAGAIN'];

/** The same for every path that leads to the folder, and different for a copy of it. */
export function folderIdentity(folder: string): string {
  const { dev, ino } = statSync(folder, { bigint: true });
  return `coneyard-${dev}-${ino}-data`;
}

/**
 * Takes the folder for this process and returns the function that gives it up. The kernel holds the lock,
 * so it ends with the process however that dies, and is never stale.
 */
export async function lockFolder(folder: string): Promise<() => void> {
  try {
    return process.platform === 'darwin' ? lockFile(folder) : await lockName(folder);
  } catch (cause) {
    if (!HELD_ELSEWHERE.includes((cause as NodeJS.ErrnoException).code ?? '')) throw cause;
    const remedy = 'stop that one, or choose another folder with --data-dir';
    throw new Error(`${folder} is in use by another "coneyard up": ${remedy}`, { cause });
  }
}

function lockFile(folder: string): () => void {
  const file = openSync(join(folder, 'lock'), constants.O_CREAT | constants.O_NONBLOCK | O_EXLOCK, 0o600);
  return () => closeSync(file);
}

async function lockName(folder: string): Promise<() => void> {
  const namespace = process.platform === 'win32' ? '\\\\.\\pipe\\' : '\0';
  const server = createServer((socket) => socket.destroy()).unref();
  await once(server.listen(namespace + folderIdentity(folder)), 'listening');
  return () => server.close();
}
