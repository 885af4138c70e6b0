import type { Command } from 'commander';
import { examples } from '../help.js';
import { stopSignal } from '../service/stop-signal.js';

export function registerWorker(program: Command): void {
  program
    .command('worker')
    .summary('run a worker')
    .description(
      'Take jobs and sweeps from the queue and solve them. Start any number, with the settings of the API.',
    )
    .option('--json', 'log JSON lines, which it always does')
    .addHelpText('after', examples(['CONEYARD_THREADS=4 coneyard worker', 'Solve four problems at a time']))
    .action(async () => {
      const stopped = stopSignal();
      const { serve } = await import('../service/serve.js');
      const { startWorker } = await import('@coneyard/worker');
      await serve('worker', startWorker, stopped);
    });
}
