import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { Command } from 'commander';
import { hasRedis } from '../../test/support/redis.js';
import { matcher, positive, runCommand, someOf } from '../command-line.js';
import { sweepCases } from '../problems/sweeps.js';
import { markdownTable } from '../report.js';
import { Deployment } from './deployment.js';
import type { Row } from './figures.js';
import { measureJobs } from './jobs.js';
import { measureLargeJob } from './large-job.js';
import { measureLongSweep } from './long-sweep.js';
import { HAS_PROC, watchStolenShare } from './processes.js';
import { measureSweeps } from './sweeps.js';

const PAGE = new URL('../../docs/benchmarks.md', import.meta.url);
const MARKER = '<!-- npm run bench:service -->';
const SUITES = ['sweeps', 'jobs', 'long-sweep', 'large-job'] as const;
type Suite = (typeof SUITES)[number];

interface Flags {
  suites: Suite[];
  sweeps: string;
  repeats: number;
  jobs: number;
  points: number;
  publish?: boolean;
}

function writeToPage(parts: string[]): void {
  const [before, , after] = readFileSync(PAGE, 'utf8').split(MARKER);
  if (after === undefined) throw new Error(`the page needs the line ${MARKER} before and after the tables`);
  writeFileSync(PAGE, [before + MARKER, ...parts, MARKER + after].join('\n\n'));
}

async function run({ suites, sweeps, repeats, jobs, points, publish }: Flags): Promise<void> {
  if (!HAS_PROC || !hasRedis) throw new Error('this needs Linux, and redis-server on the PATH');
  const cases = sweepCases().filter(({ name }) => matcher([sweeps])(name));
  const measurements: Record<Suite, (service: Deployment) => Promise<Row[]>> = {
    sweeps: (service) => measureSweeps(service, cases, repeats),
    jobs: (service) => measureJobs(service, jobs),
    'long-sweep': (service) => measureLongSweep(service, points),
    'large-job': measureLargeJob,
  };
  const parts = [
    `Node ${process.versions.node}; ${cpus()[0].model.trim()}, ${availableParallelism()} cores.`,
  ];
  console.log(parts[0]);
  for (const suite of suites) {
    console.error(`\nMeasuring ${suite}...`);
    const stolenShare = watchStolenShare();
    const rows = await Deployment.with(measurements[suite]);
    rows.push(['CPU time withheld by the host', `${Math.round(100 * stolenShare())}%`]);
    parts.push(markdownTable([suite, 'measured'], rows));
    console.log(parts.at(-1));
  }
  if (publish) writeToPage(parts);
}

// Exiting ends the servers and processes that were started.
process.once('SIGINT', () => process.exit(130));

await runCommand(
  new Command('bench:service')
    .description('Measures the whole service on this machine: API, Redis, workers and Postgres.')
    .option('--suites <list>', 'which parts to run', someOf(SUITES), [...SUITES])
    .option('--sweeps <pattern>', "which of npm run bench's 2,000-point sweeps", 'port3|impact')
    .option('--repeats <count>', 'runs of each sweep; the median counts', positive, 5)
    .option('--jobs <count>', 'jobs to sustain', positive, 100_000)
    .option('--points <count>', 'points of the long sweep', positive, 1_000_000)
    .option('--publish', 'put the tables in docs/benchmarks.md')
    .action(run),
);
