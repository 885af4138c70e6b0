import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Child, type ChildOptions, type Finished } from './child.js';
import { Http } from './http.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(ROOT, 'dist/cli.js');

export function startCli(args: string[], options?: ChildOptions): Child {
  return new Child(process.execPath, [CLI, ...args], options);
}

export function runCli(args: string[], options?: ChildOptions): Promise<Finished> {
  return startCli(args, options).finished;
}

/** Waits until a `coneyard up` has printed its address, which is the last thing it does at start. */
export async function connectToUp(up: Child, timeoutMs?: number): Promise<Http> {
  const [, url] = await up.waitForOutput(/Coneyard is running at (\S+)\s/, timeoutMs);
  return new Http(url);
}

/** Runs `coneyard up` on a free port. */
export async function startUp(dataDir: string, args: string[] = [], options?: ChildOptions) {
  const up = startCli(['up', '--port', '0', '--data-dir', dataDir, ...args], options);
  try {
    return { up, http: await connectToUp(up) };
  } catch (error) {
    await up.stop('SIGKILL');
    throw error;
  }
}
