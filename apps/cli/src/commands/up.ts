import type { Command } from 'commander';
import { integer } from '../arguments.js';
import { examples } from '../help.js';
import { stopSignal } from '../service/stop-signal.js';
import type { UpOptions } from '../service/up.js';

export const DEFAULT_DATA_DIR = '.coneyard';

export function registerUp(program: Command): void {
  program
    .command('up')
    .summary('run everything on this machine')
    .description(
      'Run the database, the API and a worker on this machine, on loopback, with no key needed. ' +
        'DATABASE_URL and REDIS_URL, if set, name servers to use in place of the embedded Postgres.',
    )
    .option('--port <number>', 'port of the API; 0 takes any free one (default: 8080)', integer(0, 65535))
    .option('--data-dir <folder>', 'where the embedded Postgres keeps its data', DEFAULT_DATA_DIR)
    .option('--workers <number>', 'solver threads (default: one for each core)', integer(0))
    .option('--demo', 'solve an example, and add a small portfolio sweep the first time')
    .option('--json', 'print only {url, dataDir}, once it is ready')
    .addHelpText(
      'after',
      examples(
        ['coneyard up --demo', 'Try it out'],
        ['coneyard up --port 9000 --data-dir ~/coneyard --workers 4', 'Keep the data in your home folder'],
      ),
    )
    .action(async (options: UpOptions) => {
      const stopped = stopSignal();
      const { up } = await import('../service/up.js');
      await up(options, stopped);
    });
}
