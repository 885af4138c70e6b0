import { type Config, createLogger, loadConfig } from '@coneyard/runtime';
import { ExitCode } from '../exit-codes.js';

type Start = (config: Config, logger: ReturnType<typeof createLogger>) => Promise<{ close(): Promise<void> }>;

/** Runs a production process, set up from the environment, until `stopped` resolves. */
export async function serve(name: string, start: Start, stopped: Promise<NodeJS.Signals>): Promise<never> {
  const config = loadConfig();
  const logger = createLogger(config, name);
  // The command prints only the message of a crash; an operator needs its stack in the log.
  process.on('uncaughtExceptionMonitor', (err) => logger.fatal({ err }, 'crashed'));
  const service = await start(config, logger);
  logger.info({ signal: await stopped }, 'stopping');
  await service.close();
  // A connection to a server that is away may never finish closing.
  process.exit(ExitCode.ok);
}
