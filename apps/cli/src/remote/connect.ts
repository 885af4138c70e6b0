import { ApiError, ArgumentError, Client, isOutage } from '@coneyard/client';
import { printable } from '@coneyard/models';
import { ExitCode } from '../exit-codes.js';
import { CliError } from '../failure.js';

export interface ClientFlags {
  url?: string;
  json?: boolean;
}

const TOO_MANY_REQUESTS = 429;

export function badInput(message: string): CliError {
  return new CliError(message, ExitCode.badInput);
}

export function connect({ url }: ClientFlags): Client {
  return new Client({ url, apiKey: process.env.CONEYARD_API_KEY });
}

function adviceOn(error: Error): [ExitCode, string?] | undefined {
  if (error instanceof ArgumentError) return [ExitCode.badInput];
  if (!(error instanceof ApiError)) {
    return isOutage(error) ? [ExitCode.unreachable, 'start one with "coneyard up", or set --url'] : undefined;
  }
  if (isOutage(error)) return [ExitCode.unreachable];
  if (error.status === 401) return [ExitCode.denied, 'check CONEYARD_API_KEY'];
  if (error.status === 403) return [ExitCode.denied];
  return [error.status >= 500 || error.status === TOO_MANY_REQUESTS ? ExitCode.failed : ExitCode.badInput];
}

/** Gives a failure of the client its exit code, and names the `subject` of a refusal. */
export function explained(error: unknown, subject?: string): unknown {
  const advice = error instanceof Error && adviceOn(error);
  if (!advice) return error;
  const [code, hint] = advice;
  if (code === ExitCode.denied && hint && !process.env.CONEYARD_API_KEY) {
    return new CliError('the server needs an API key; put it in CONEYARD_API_KEY', code);
  }
  const prefix = subject && code === ExitCode.badInput ? `${subject}: ` : '';
  return new CliError(printable(prefix + error.message + (hint ? `; ${hint}` : '')), code, { cause: error });
}

/** Waits for a request about a file, an id or a name, which is put in front of a refusal. */
export function about<Reply>(subject: string, request: Promise<Reply>): Promise<Reply> {
  return request.catch((error) => {
    throw explained(error, subject);
  });
}
