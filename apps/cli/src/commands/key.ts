import type { Keys } from '@coneyard/store';
import type { Command } from 'commander';
import { ExitCode } from '../exit-codes.js';
import { CliError } from '../failure.js';
import { examples } from '../help.js';

interface KeyOptions {
  dataDir: string;
  json?: boolean;
}

/** Keys are managed in the database itself, so that no key is needed to make the first. */
async function withKeys<T>({ dataDir }: KeyOptions, use: (keys: Keys) => Promise<T>): Promise<T> {
  const { loadConfig } = await import('@coneyard/runtime');
  const { findEmbeddedPostgres } = await import('../embedded/embedded-postgres.js');
  const { isOutage, Keys, openDatabase } = await import('@coneyard/store');
  const DATABASE_URL = process.env.DATABASE_URL || findEmbeddedPostgres(dataDir);
  if (!DATABASE_URL) {
    throw new CliError(
      `set DATABASE_URL, or run "coneyard up" with its data in ${dataDir}`,
      ExitCode.badInput,
    );
  }
  const db = openDatabase(loadConfig({ DATABASE_URL }));
  try {
    return await use(new Keys(db));
  } catch (cause) {
    if (!isOutage(cause)) throw cause;
    const message = 'the database cannot be reached, or "coneyard migrate" has not been run';
    throw new CliError(message, ExitCode.unreachable, { cause });
  } finally {
    await db.$disconnect();
  }
}

function subcommand(key: Command, usage: string, description: string, example: [string, string]): Command {
  return key
    .command(usage)
    .description(description)
    .option('--data-dir <folder>', 'without DATABASE_URL: the folder of a running "coneyard up"', '.coneyard')
    .option('--json', 'print JSON')
    .addHelpText('after', examples(example));
}

export function registerKey(program: Command): void {
  const key = program
    .command('key')
    .summary('create, list and revoke API keys')
    .description('Manage API keys in the database that DATABASE_URL names. A key sees only its own project.')
    .addHelpText('after', examples(['coneyard key create research', 'Make a project and its first key']));

  subcommand(
    key,
    'create <project>',
    'Create a key, and the project if it is new. The key is shown only once.',
    ['coneyard key create research --name dashboard --read-only', 'A key that can only look'],
  )
    .option('--name <text>', 'what the key is for')
    .option('--read-only', 'allow only GET requests')
    .action(async (project: string, options: KeyOptions & { name?: string; readOnly?: boolean }) => {
      const created = await withKeys(options, (keys) => keys.create(project, options));
      console.log(options.json ? JSON.stringify(created) : created.key);
      if (!options.json) console.error(`Created key ${created.id} for ${project}. It cannot be shown again.`);
    });

  subcommand(key, 'list [project]', 'List keys, without their secrets.', [
    'coneyard key list research',
    "One project's keys",
  ]).action(async (project: string | undefined, options: KeyOptions) => {
    const items = await withKeys(options, (keys) => keys.list(project));
    if (options.json) return console.log(JSON.stringify({ items }));
    if (items.length === 0) return console.log('No keys.');
    const width = Math.max(...items.map((item) => item.project.length));
    for (const { id, project, readOnly, revokedAt, createdAt, name } of items) {
      const access = revokedAt ? 'revoked' : readOnly ? 'read-only' : 'read-write';
      const columns = [id, project.padEnd(width), access.padEnd(10), `${createdAt.slice(0, 10)} UTC`];
      console.log([...columns, ...(name ? [JSON.stringify(name)] : [])].join('  '));
    }
  });

  subcommand(key, 'revoke <id>', 'Revoke a key at once, by the id that "list" shows.', [
    'coneyard key revoke 3f9c2a7b10de',
    'Shut out whoever has it',
  ]).action(async (id: string, options: KeyOptions) => {
    // The argument is not repeated, in case it is the secret itself.
    if (!(await withKeys(options, (keys) => keys.revoke(id)))) {
      throw new CliError('no key has that id; "coneyard key list" shows them', ExitCode.badInput);
    }
    console.log(options.json ? JSON.stringify({ id, revoked: true }) : `Revoked key ${id}.`);
  });
}
