import type { Command } from 'commander';
import { registerKey } from './key.js';
import { registerConvert, registerSolve, registerVerify } from './local.js';
import { registerMigrate } from './migrate.js';

/**
 * Every command, in the order of the help text. All of these files load at each start, so each
 * imports what is slow to load inside its action.
 */
export const COMMANDS: ((program: Command) => void)[] = [
  registerSolve,
  registerConvert,
  registerVerify,
  registerMigrate,
  registerKey,
];
