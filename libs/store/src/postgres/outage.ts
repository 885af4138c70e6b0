import { pause } from '@coneyard/runtime';

const FIRST_RETRY_MS = 50;
const LONGEST_RETRY_MS = 1000;

/**
 * SQLSTATEs: connection lost (08), refused login (28), missing database (3D000), resources exhausted (53), shut
 * down or starting (57P), a standby after failover (25006), timed out in a transaction (25P03), a deadlock's
 * victim (40), and not yet migrated (42P01, 42883).
 */
const PASSING_SQL_STATE = /^(08|28|3D000|53|57P|25006|25P03|40|42P01|42883)/;
const DISK_FULL = '53100';
const PASSING_PRISMA_CODES = ['P1001', 'P1002', 'P1008', 'P1017', 'P2024', 'P2028', 'P2034', 'P2037'];
const PASSING_ADAPTER_KINDS = ['DatabaseNotReachable', 'ConnectionClosed', 'SocketTimeout'];
const SOCKET_CODE = /^E(CONN|PIPE|TIMEDOUT|HOST|NET|NOTFOUND|AI_AGAIN|NOENT)/;
/** The driver gives these errors no code. */
const DRIVER_MESSAGE = /^(Connection terminated|timeout (exceeded|expired)|Client .* not queryable)/;

interface Layered {
  code?: string;
  originalCode?: string;
  kind?: string;
  message?: string;
  cause?: unknown;
  meta?: { driverAdapterError?: unknown };
}

/** Whether the error says that Postgres cannot serve just now, rather than that the statement is at fault. */
export function isOutage(error: unknown): boolean {
  if (typeof error !== 'object' || error === null) return false;
  const { code, originalCode, kind, message, cause, meta } = error as Layered;
  return (
    PASSING_SQL_STATE.test(originalCode ?? String(code)) ||
    PASSING_PRISMA_CODES.includes(String(code)) ||
    PASSING_ADAPTER_KINDS.includes(String(kind)) ||
    SOCKET_CODE.test(String(code)) ||
    DRIVER_MESSAGE.test(String(message)) ||
    isOutage(meta?.driverAdapterError ?? cause)
  );
}

/** An outage of a kind that does not pass until someone acts. */
export function isDiskFull(error: unknown): boolean {
  if (typeof error !== 'object' || error === null) return false;
  const { code, originalCode, cause, meta } = error as Layered;
  return (originalCode ?? code) === DISK_FULL || isDiskFull(meta?.driverAdapterError ?? cause);
}

/** Repeats an operation through an outage, until the signal fires. It must be safe to do twice. */
export async function throughOutage<T>(operation: () => Promise<T>, signal: AbortSignal): Promise<T> {
  for (let delay = FIRST_RETRY_MS; ; delay = Math.min(2 * delay, LONGEST_RETRY_MS)) {
    try {
      return await operation();
    } catch (error) {
      if (signal.aborted || !isOutage(error)) throw error;
      await pause(delay, signal);
    }
  }
}
