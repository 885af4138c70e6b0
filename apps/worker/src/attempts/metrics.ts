import { STATUSES, type Status } from '@coneyard/models';
import { processRegistry } from '@coneyard/runtime';
import { Counter, exponentialBuckets, Gauge, Histogram } from 'prom-client';

type Subject = 'job' | 'point';

export class WorkerMetrics {
  readonly registry = processRegistry();

  private readonly outcomes = new Counter({
    name: 'coneyard_outcomes_total',
    help: 'Jobs and sweep points recorded by this worker, by status or as failed.',
    labelNames: ['kind', 'status'],
    registers: [this.registry],
  });

  private readonly solveSeconds = new Histogram({
    name: 'coneyard_solve_seconds',
    help: 'Time in the solver for one job or sweep point.',
    labelNames: ['kind'],
    buckets: exponentialBuckets(0.0001, 4, 14),
    registers: [this.registry],
  });

  readonly crashes = new Counter({
    name: 'coneyard_crashed_attempts_total',
    help: 'Attempts that ended in a crash of their thread or in an unexpected error.',
    registers: [this.registry],
  });

  constructor(threads: number, busy: () => number) {
    const registers = [this.registry];
    // Prometheus cannot see the first rise of a series that did not exist before it.
    for (const kind of ['job', 'point'])
      for (const status of [...STATUSES, 'failed']) this.outcomes.inc({ kind, status }, 0);
    new Gauge({ name: 'coneyard_worker_threads', help: 'Solver threads.', registers }).set(threads);
    new Gauge({
      name: 'coneyard_worker_busy_threads',
      help: 'Solver threads that have work.',
      registers,
      collect() {
        this.set(busy());
      },
    });
  }

  solvedJob({ status, solveSeconds }: { status: Status; solveSeconds: number }): void {
    this.solveSeconds.observe({ kind: 'job' }, solveSeconds);
    this.outcomes.inc({ kind: 'job', status });
  }

  solvedPoints(counts: Record<Status, number>, solveSeconds: number[]): void {
    const times = this.solveSeconds.labels('point');
    for (const seconds of solveSeconds) times.observe(seconds);
    for (const status of STATUSES) this.outcomes.inc({ kind: 'point', status }, counts[status]);
  }

  failed(kind: Subject, count = 1): void {
    if (count > 0) this.outcomes.inc({ kind, status: 'failed' }, count);
  }
}
