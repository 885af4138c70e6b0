import { execFileSync } from 'node:child_process';
import { chownSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';

export interface Account {
  uid: number;
  gid: number;
}

const UNPRIVILEGED_USER = 'nobody';
const OTHERS_MAY_ENTER = 0o001;

/** Postgres refuses to run as root, so root lends it this account. Any other user runs it as themselves. */
export function unprivilegedAccount(): Account | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag: string) => Number(execFileSync('id', [flag, UNPRIVILEGED_USER], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

/** Whether a user who owns nothing on the way can follow this path. */
export function isOpenToOthers(path: string): boolean {
  for (let step = realpathSync(path); ; step = dirname(step)) {
    if (!(statSync(step).mode & OTHERS_MAY_ENTER)) return false;
    if (step === dirname(step)) return true;
  }
}

/** Gives a folder and all in it to the account. The folder goes last, so an interrupted run is repeated. */
export function handOver(folder: string, { uid, gid }: Account): void {
  if (statSync(folder).uid === uid) return;
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) handOver(path, { uid, gid });
    else if (entry.isFile()) chownSync(path, uid, gid);
  }
  chownSync(folder, uid, gid);
}

/**
 * The name by which a process that was started inside `folder` refers to it. On Linux a process reaches its
 * working folder without passing through the folders above, so root's data can stay below a private one.
 */
export function pathFromInside(folder: string, account: Account | undefined): string {
  return account && process.platform === 'linux' ? '/proc/self/cwd' : folder;
}
