import type { Command } from 'commander';
import { examples } from '../help.js';
import { stopSignal } from '../service/stop-signal.js';

export function registerApi(program: Command): void {
  program
    .command('api')
    .summary('run the HTTP API')
    .description(
      'Run the HTTP API, set by DATABASE_URL, REDIS_URL and CONEYARD_* variables. It requires API keys.',
    )
    .option('--json', 'log JSON lines, which it always does')
    .addHelpText(
      'after',
      examples([
        'DATABASE_URL=postgresql://db/coneyard REDIS_URL=redis://queue coneyard api',
        'Serve on port 8080',
      ]),
    )
    .action(async () => {
      const stopped = stopSignal();
      const { serve } = await import('../service/serve.js');
      const { startApi } = await import('@coneyard/api');
      await serve('api', startApi, stopped);
    });
}
