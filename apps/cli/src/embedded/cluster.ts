import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { type Account, handOver, pathFromInside } from './account.js';
import type { Binaries } from './binaries.js';

export const SUPERUSER = 'coneyard';
const PASSWORD_BYTES = 24;

/** The files of one Postgres server, and who runs it with which programs. */
export interface Cluster {
  folder: string;
  password: string;
  binaries: Binaries;
  account: Account | undefined;
  /** Whether writes must reach the disk. */
  durable: boolean;
}

export function clusterPaths(dataDir: string): { folder: string; passwordFile: string } {
  return { folder: join(dataDir, 'postgres'), passwordFile: join(dataDir, 'postgres-password') };
}

/** Opens the cluster kept in `dataDir`, creating it the first time. The caller holds the folder's lock. */
export async function openCluster(
  dataDir: string,
  setup: Omit<Cluster, 'folder' | 'password'>,
): Promise<Cluster> {
  const { folder, passwordFile } = clusterPaths(dataDir);
  if (!fs.existsSync(folder)) {
    const password = randomBytes(PASSWORD_BYTES).toString('hex');
    fs.writeFileSync(passwordFile, password, { mode: 0o600, flush: true });
    await createCluster({ ...setup, folder, password }, dataDir);
  }
  if (setup.account) handOver(folder, setup.account);

  const writtenBy = fs.readFileSync(join(folder, 'PG_VERSION'), 'utf8').trim();
  if (writtenBy !== setup.binaries.majorVersion) {
    throw new Error(
      `${folder} was written by Postgres ${writtenBy}, and this release has ${setup.binaries.majorVersion}: ` +
        'move the data with pg_dump, or choose another folder',
    );
  }
  return { ...setup, folder, password: fs.readFileSync(passwordFile, 'utf8').trim() };
}

/** Works in a draft folder and renames it at the end, so an interrupted first start leaves no half cluster. */
async function createCluster(cluster: Cluster, dataDir: string): Promise<void> {
  const { account } = cluster;
  const draftPrefix = 'postgres-draft-';
  for (const name of fs.readdirSync(dataDir).filter((entry) => entry.startsWith(draftPrefix))) {
    fs.rmSync(join(dataDir, name), { recursive: true, force: true, maxRetries: 5 });
  }
  const draft = fs.mkdtempSync(join(dataDir, draftPrefix));
  const passwordCopy = `${draft}-password`;
  fs.writeFileSync(passwordCopy, cluster.password, { mode: 0o600 });
  if (account) for (const path of [draft, passwordCopy]) fs.chownSync(path, account.uid, account.gid);

  const passwordInput = fs.openSync(passwordCopy, 'r');
  try {
    const flags = [
      `--pgdata=${pathFromInside(draft, account)}`,
      `--username=${SUPERUSER}`,
      `--pwfile=${account ? '/dev/stdin' : passwordCopy}`,
      '--auth=scram-sha-256',
      '--encoding=UTF8',
      '--locale=C',
      '--locale-provider=builtin',
      '--builtin-locale=C.UTF-8',
      ...(cluster.durable ? [] : ['--no-sync']),
    ];
    const initdb = spawn(cluster.binaries.initdb, flags, {
      ...account,
      cwd: draft,
      env: postgresEnvironment(),
      stdio: [passwordInput, 'ignore', 'pipe'],
    });
    const [[code], errors] = await Promise.all([once(initdb, 'close'), initdb.stderr && text(initdb.stderr)]);
    if (code !== 0) throw new Error(`the database could not be created: ${errors || 'initdb was stopped'}`);
  } finally {
    fs.closeSync(passwordInput);
    fs.rmSync(passwordCopy);
  }
  fs.renameSync(draft, cluster.folder);
}

/** Leaves out the user's PG* variables, which are meant for other servers, and fixes the language of the log. */
export function postgresEnvironment(): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('PG'));
  return { ...Object.fromEntries(inherited), LC_ALL: 'C', TZ: 'UTC' };
}
