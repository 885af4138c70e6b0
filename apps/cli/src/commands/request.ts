import type { Command } from 'commander';
import { clientCommand, lazily, OUTPUT } from './client-options.js';

export function registerRequest(program: Command): void {
  clientCommand(program, 'request', 'get what a job or a sweep was asked, fit to submit again', [
    'coneyard request "$ID" -o again.json',
    'Edit the file, then give it to submit or sweep',
  ])
    .argument('<id>', "a job's or a sweep's id")
    .option(...OUTPUT)
    .action(lazily(() => import('../remote/results.js'), 'request'));
}
