import { Command } from 'commander';
import manifest from '../../../package.json' with { type: 'json' };
import { COMMANDS } from './commands/index.js';
import { exitCodeHelp } from './exit-codes.js';

export function createProgram(): Command {
  const program = new Command('coneyard')
    .description(manifest.description)
    .version(manifest.version)
    .addHelpText('afterAll', exitCodeHelp())
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error: /, 'coneyard: ')) })
    .exitOverride();
  for (const register of COMMANDS) register(program);
  return program;
}
