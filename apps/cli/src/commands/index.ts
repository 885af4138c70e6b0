import type { Command } from 'commander';
import { registerApi } from './api.js';
import { registerDataset } from './dataset.js';
import { registerKey } from './key.js';
import { registerConvert, registerSolve, registerVerify } from './local.js';
import { registerMigrate } from './migrate.js';
import { registerRequest } from './request.js';
import { registerSchedule } from './schedule.js';
import { registerUp } from './up.js';
import { registerWebhook } from './webhook.js';
import {
  registerCancel,
  registerResults,
  registerRetry,
  registerStatus,
  registerStorage,
  registerSubmit,
  registerSweep,
} from './work.js';
import { registerWorker } from './worker.js';

/**
 * Every command, in the order of the help text. All of these files load at each start, so each
 * imports what is slow to load inside its action.
 */
export const COMMANDS: ((program: Command) => void)[] = [
  registerUp,
  registerSolve,
  registerConvert,
  registerVerify,
  registerSubmit,
  registerSweep,
  registerStatus,
  registerCancel,
  registerRetry,
  registerResults,
  registerRequest,
  registerSchedule,
  registerDataset,
  registerStorage,
  registerWebhook,
  registerApi,
  registerWorker,
  registerMigrate,
  registerKey,
];
