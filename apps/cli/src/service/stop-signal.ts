import { ExitCode } from '../exit-codes.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** One Ctrl-C arrives twice under npm: from the terminal, and passed on. */
const SAME_KEYPRESS_MS = 1000;

/** Resolves when the process is asked to stop. Pressing Ctrl-C again later ends it at once. */
export function stopSignal(): Promise<NodeJS.Signals> {
  let askedAt = Infinity;
  return new Promise((resolve) => {
    for (const signal of STOP_SIGNALS) {
      process.on(signal, () => {
        if (signal === 'SIGINT' && Date.now() - askedAt > SAME_KEYPRESS_MS) process.exit(ExitCode.failed);
        askedAt = Math.min(askedAt, Date.now());
        resolve(signal);
      });
    }
  });
}
