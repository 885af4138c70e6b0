import { AUTH_MODES, DEFAULT_LIMITS } from '@coneyard/models';
import { z } from 'zod';

const MIB = 2 ** 20;
/** Timers cannot wait longer than 24 days. */
const LONGEST_SECONDS = 14 * 86_400;

function url(...schemes: string[]) {
  const expected = `a URL that begins with ${schemes.map((scheme) => `${scheme}://`).join(' or ')}`;
  return z
    .string(expected)
    .refine((text) => schemes.some((scheme) => text.startsWith(`${scheme}://`)), expected);
}

function whole(least: number, most = Number.MAX_SAFE_INTEGER) {
  const expected = `a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ''}`;
  return z.coerce.number(expected).int(expected).min(least, expected).max(most, expected);
}

function between(least: number, most: number) {
  const expected = `a number from ${least} to ${most}`;
  return z.coerce.number(expected).min(least, expected).max(most, expected);
}

function oneOf<const Values extends readonly string[]>(values: Values) {
  return z.enum(values, `one of ${values.join(', ')}`);
}

const isAddressRange = (text: string): boolean =>
  ['loopback', 'private', 'link-local'].includes(text) ||
  z.union([z.cidrv4(), z.cidrv6()]).safeParse(text).success;

const addressRanges = z
  .preprocess(
    (given) => (typeof given === 'string' ? given.split(/[\s,]+/).filter(Boolean) : given),
    z.array(z.string()),
  )
  .refine(
    (ranges) => ranges.every(isAddressRange),
    'a list of loopback, private, link-local and ranges such as 10.2.0.0/16',
  );

function setting<Schema extends z.ZodType>(env: string, schema: Schema, help: string) {
  return { env, schema, help, default: schema.safeParse(undefined).data as z.output<Schema> | undefined };
}

/** Every setting, with its environment variable. */
export const SETTINGS = {
  databaseUrl: setting('DATABASE_URL', url('postgres', 'postgresql'), 'The Postgres database.'),
  redisUrl: setting(
    'REDIS_URL',
    url('redis', 'rediss', 'redis+sentinel', 'rediss+sentinel').optional(),
    'A server, a cluster or sentinels. Without it, Postgres wakes the workers.',
  ),
  queuePrefix: setting(
    'CONEYARD_QUEUE_PREFIX',
    z
      .string()
      .regex(
        /^[\w.-]+$|^[\w.-]*\{[\w.-]+\}[\w.-]*$/,
        'letters, digits, dots, dashes and underscores, perhaps in braces',
      )
      .default('coneyard'),
    'Keeps apart installations that share a Redis.',
  ),
  databaseConnections: setting(
    'CONEYARD_DATABASE_CONNECTIONS',
    whole(2).default(10),
    "The size of a process's pool. One more connection listens for notifications.",
  ),
  host: setting('CONEYARD_HOST', z.string().default('0.0.0.0'), 'The address to listen on.'),
  port: setting('CONEYARD_PORT', whole(0, 65_535).default(8080), "The API's port."),
  auth: setting(
    'CONEYARD_AUTH',
    oneOf(AUTH_MODES).default('keys'),
    'Who may call the API: holders of keys, anyone on this machine, or anyone.',
  ),
  probePort: setting('CONEYARD_PROBE_PORT', whole(0, 65_535).optional(), "A worker's probes and metrics."),
  threads: setting(
    'CONEYARD_THREADS',
    whole(1, 1024).optional(),
    "Solver threads. The container's CPU limit, or the machine's cores, unless set.",
  ),
  threadMemoryMb: setting(
    'CONEYARD_THREAD_MEMORY_MB',
    whole(16).default(4096),
    'The JavaScript heap of each thread that parses or solves.',
  ),
  workerMemoryMb: setting(
    'CONEYARD_WORKER_MEMORY_MB',
    whole(256).optional(),
    "All that a worker may use. The container's memory limit, or the machine's memory, unless set.",
  ),
  logLevel: setting(
    'CONEYARD_LOG_LEVEL',
    oneOf(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
    'The least level that is logged.',
  ),
  lockSeconds: setting(
    'CONEYARD_LOCK_SECONDS',
    between(0.1, 3600).default(15),
    'How long a worker may stay silent before its work goes to another.',
  ),
  reconcileSeconds: setting(
    'CONEYARD_RECONCILE_SECONDS',
    between(0.05, 3600).default(5),
    'How often lost work is looked for.',
  ),
  graceSeconds: setting(
    'CONEYARD_GRACE_SECONDS',
    between(0, LONGEST_SECONDS).default(25),
    'How long a stopping process goes on with the work it has.',
  ),
  maxAttempts: setting(
    'CONEYARD_MAX_ATTEMPTS',
    whole(1, 1000).default(3),
    'Crashes after which a job or point fails.',
  ),
  batchSeconds: setting(
    'CONEYARD_RUN_SECONDS',
    between(0.001, 3600).default(1),
    "How long a batch of a sweep's points should take.",
  ),
  retentionDays: setting(
    'CONEYARD_RETENTION_DAYS',
    between(0.00001, 36_500).optional(),
    'Ended jobs and sweeps are deleted after this long. Never, unless set.',
  ),
  webhookAllow: setting(
    'CONEYARD_WEBHOOK_ALLOW',
    addressRanges.default([]),
    'The addresses, beside public ones, that webhooks may be sent to.',
  ),
  maxBodyBytes: setting(
    'CONEYARD_MAX_BODY_BYTES',
    whole(1, 2047 * MIB).default(256 * MIB),
    'A request body.',
  ),
  maxUnzippedBytes: setting(
    'CONEYARD_MAX_UNZIPPED_BYTES',
    whole(1, DEFAULT_LIMITS.maxBytes).default(DEFAULT_LIMITS.maxBytes),
    'A request body after gunzip.',
  ),
  maxJsonDepth: setting(
    'CONEYARD_MAX_JSON_DEPTH',
    whole(1, 1000).default(DEFAULT_LIMITS.maxJsonDepth),
    'Levels of JSON nesting.',
  ),
  maxVariables: setting(
    'CONEYARD_MAX_VARIABLES',
    whole(1).default(DEFAULT_LIMITS.maxVariables),
    "A problem's variables.",
  ),
  maxRows: setting(
    'CONEYARD_MAX_ROWS',
    whole(1).default(DEFAULT_LIMITS.maxRows),
    "A problem's linear and conic rows.",
  ),
  maxNonzeros: setting(
    'CONEYARD_MAX_NONZEROS',
    whole(1).default(DEFAULT_LIMITS.maxNonzeros),
    "A problem's matrix entries.",
  ),
  maxSweepPoints: setting('CONEYARD_MAX_SWEEP_POINTS', whole(1, 1e9).default(1e6), "A sweep's points."),
  maxSolveSeconds: setting(
    'CONEYARD_MAX_SOLVE_SECONDS',
    between(0.001, LONGEST_SECONDS).default(6 * 3600),
    'The longest time limit, and that of a solve which sets none.',
  ),
  maxQueuedJobs: setting(
    'CONEYARD_MAX_QUEUED_JOBS',
    whole(1).default(100_000),
    "A project's unfinished jobs.",
  ),
  maxQueuedPoints: setting(
    'CONEYARD_MAX_QUEUED_POINTS',
    whole(1).default(10e6),
    "A project's unfinished sweep points.",
  ),
  maxStoredBytes: setting(
    'CONEYARD_MAX_STORED_BYTES',
    whole(1).optional(),
    "A project's jobs, sweeps and datasets in the database. No limit, unless set.",
  ),
  maxRequestsPerSecond: setting(
    'CONEYARD_MAX_REQUESTS_PER_SECOND',
    whole(1).default(2000),
    'Requests with one key to one API process.',
  ),
};
