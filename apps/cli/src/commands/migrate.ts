import type { Command } from 'commander';
import { examples } from '../help.js';

export function registerMigrate(program: Command): void {
  program
    .command('migrate')
    .summary('create or upgrade the tables')
    .description(
      'Create or upgrade the tables in DATABASE_URL. It is safe to repeat, and to run several at once.',
    )
    .option('--json', 'print the names of the applied migrations as JSON')
    .addHelpText(
      'after',
      examples(['DATABASE_URL=postgresql://db/coneyard coneyard migrate', 'Before starting a new release']),
    )
    .action(async ({ json }: { json?: boolean }) => {
      const { loadConfig } = await import('@coneyard/runtime');
      const { migrate } = await import('@coneyard/store');
      const applied = await migrate(loadConfig().databaseUrl);
      const lines = [...applied.map((name) => `Applied ${name}`), 'The database is up to date.'];
      console.log(json ? JSON.stringify({ applied }) : lines.join('\n'));
    });
}
