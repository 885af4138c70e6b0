#!/usr/bin/env node
import module from 'node:module';
import { ExitCode } from './exit-codes.js';
import { reportFailure } from './failure.js';
import { createProgram } from './program.js';

// From Node 22 on, the modules that a command loads are compiled once and kept in the temporary folder.
(module as { enableCompileCache?(): void }).enableCompileCache?.();

// A reader such as `head` may close the pipe before all is written; that is its choice, not a failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  process.exit(error.code === 'EPIPE' ? (process.exitCode ?? ExitCode.ok) : reportFailure(error));
});
process.on('uncaughtException', (error) => process.exit(reportFailure(error)));

try {
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error);
}
