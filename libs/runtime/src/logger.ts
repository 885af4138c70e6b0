import { pino, type DestinationStream, type Logger } from 'pino';
import type { Config } from './config/config.js';

export type { Logger };

/** How long a failure that repeats, as during an outage, stays out of the log. */
const REPEAT_MS = 10_000;
const ROUTINE_LINE = '{"level":"info"';

function withoutSecrets(text: string): string {
  return text.replace(/(:\/\/)\S*@/g, '$1***@').replace(/(password=)[^\s&]+/gi, '$1***');
}

/** Only these fields: drivers hang whole commands and connections, passwords included, on their errors. */
function describeError(error: unknown): object {
  if (!(error instanceof Error)) return { message: withoutSecrets(String(error)) };
  return {
    type: error.name,
    code: (error as NodeJS.ErrnoException).code,
    message: withoutSecrets(error.message.trim()),
    stack: error.stack && withoutSecrets(error.stack),
  };
}

/** Jobs begin and end in groups, and a system call for each one's line would cost as much as solving a small one. */
function standardOutputByTurns(): DestinationStream {
  const output = pino.destination({ sync: true });
  let lines = '';
  const flush = () => {
    if (lines) output.write(lines);
    lines = '';
  };
  process.on('exit', flush);
  return {
    write(line) {
      if (!lines) setImmediate(flush);
      lines += line;
      // A warning may be the last thing that the process does.
      if (!line.startsWith(ROUTINE_LINE)) flush();
    },
  };
}

let standardOutput: DestinationStream | undefined;

/** Writes JSON lines to standard output. Pass a failure as `err`. */
export function createLogger({ logLevel }: Pick<Config, 'logLevel'>, name: string): Logger {
  return pino(
    {
      name,
      level: logLevel,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      serializers: { err: describeError },
    },
    (standardOutput ??= standardOutputByTurns()),
  );
}

/** A function that logs a failure as a warning, but not again for a while. */
export function occasionalWarning(logger: Logger, message: string): (error: unknown) => void {
  let quietUntil = 0;
  return (err) => {
    if (performance.now() < quietUntil) return;
    quietUntil = performance.now() + REPEAT_MS;
    logger.warn({ err }, message);
  };
}
