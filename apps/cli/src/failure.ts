import { CommanderError } from 'commander';
import { ExitCode } from './exit-codes.js';

/** A failure with a message for the user and an exit code of its own. */
export class CliError extends Error {
  override readonly name = 'CliError';

  constructor(
    message: string,
    readonly exitCode: ExitCode = ExitCode.failed,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

const PATH_FAULTS: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EISDIR: 'is a folder, not a file',
  ENOTDIR: 'part of the path is not a folder',
  EROFS: 'the file system is read-only',
};
const NETWORK_FAULTS = ['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN', 'ETIMEDOUT', 'EHOSTUNREACH'];

/** Any thrown value as one line and an exit code. */
export function describeFailure(error: unknown): { message: string; exitCode: ExitCode } {
  if (!(error instanceof Error)) return { message: String(error), exitCode: ExitCode.failed };
  // Connecting to a name with several addresses fails with one error each, and no message of its own.
  if (error instanceof AggregateError && !error.message) return describeFailure(error.errors[0]);

  const message = error.message.trim().replace(/\s*\n\s*/g, ' ');
  const { code = '', path } = error as NodeJS.ErrnoException;
  if (error instanceof CliError) return { message, exitCode: error.exitCode };
  // By name, since importing the class would load every schema at start.
  if (error.name === 'InputError') return { message, exitCode: ExitCode.badInput };
  if (path && code in PATH_FAULTS) {
    return { message: `${path}: ${PATH_FAULTS[code]}`, exitCode: ExitCode.badInput };
  }
  return { message, exitCode: NETWORK_FAULTS.includes(code) ? ExitCode.unreachable : ExitCode.failed };
}

/** Prints the failure to standard error and returns the code to exit with. */
export function reportFailure(error: unknown): ExitCode {
  // Commander has printed its own message, or the help that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? ExitCode.ok : ExitCode.badInput;

  const { message, exitCode } = describeFailure(error);
  console.error(`coneyard: ${message}`);
  if (process.env.CONEYARD_DEBUG && error instanceof Error) console.error(error.stack);
  return exitCode;
}
