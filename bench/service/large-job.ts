import { setTimeout as sleep } from 'node:timers/promises';
import type { Problem } from '@coneyard/models';
import { pow1 } from '../../test/support/pow1.js';
import { seeded, times } from '../../libs/solver/test/random.js';
import { figure } from '../report.js';
import type { Deployment } from './deployment.js';
import { quantile, type Row } from './figures.js';
import { peakMb, residentMb } from './processes.js';

/** With BAND entries in each row, a little over 100 MB of JSON. */
const ROWS = 310_000;
const BAND = 9;
const POLL_MS = 10;
/** V8 collects an idle process's garbage after about eight seconds. */
const SETTLE_MS = 12_000;

/** A covering LP with a banded matrix, which is large to read and to hold but quick to factorise. */
function bandedProblem(): Problem {
  const random = seeded(ROWS);
  const [count, entries] = [ROWS + BAND - 1, ROWS * BAND];
  const rows = times(entries, (k) => Math.floor(k / BAND));
  const matrix = {
    rows,
    cols: rows.map((row, k) => row + (k % BAND)),
    values: rows.map(() => random.between(0.1, 1)),
  };
  return {
    objective: { sense: 'minimize', linear: times(count, () => random.between(1, 2)) },
    variables: { count, lower: times(count, () => 0) },
    constraints: { count: ROWS, matrix, lower: times(ROWS, () => random.between(1, 2)) },
  };
}

export async function measureLargeJob(service: Deployment): Promise<Row[]> {
  const body = Buffer.from(JSON.stringify({ problem: bandedProblem(), options: { maxIterations: 3 } }));
  await service.addWorker();
  const [worker] = service.parts.worker;
  const small = await service.submit('jobs', JSON.stringify(pow1));
  await service.completed(small);
  const before = residentMb(worker);

  const pollsMs: number[] = [];
  let isUploading = true;
  const poll = async () => {
    while (isUploading) {
      const started = performance.now();
      await service.json(small);
      pollsMs.push(performance.now() - started);
      await sleep(POLL_MS);
    }
  };
  const started = performance.now();
  const [large] = await Promise.all([
    service.submit('jobs', body).finally(() => (isUploading = false)),
    poll(),
  ]);
  const uploadSeconds = (performance.now() - started) / 1000;

  await service.completed(large);
  await sleep(SETTLE_MS);
  const memory = [before, peakMb(worker), residentMb(worker)];
  return [
    [`A job of ${figure(body.length / 1e6)} MB: its submit, s`, figure(uploadSeconds)],
    [
      'Polls meanwhile, median and slowest, ms',
      [0.5, 1].map((share) => figure(quantile(pollsMs, share))).join(', '),
    ],
    ["The worker's memory before, at its peak and after, MB", memory.map(figure).join(', ')],
  ];
}
