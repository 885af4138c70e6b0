import { processRegistry, succeedsWithin } from '@coneyard/runtime';
import { Store, type Load } from '@coneyard/store';
import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Counter, exponentialBuckets, Gauge, Histogram, Registry } from 'prom-client';
import { addScheduleGauges, type ScheduleHealth } from './schedule-gauges.js';

/** Scrapes need no key, so however many come, Postgres is asked only this often. */
const LOAD_MS = 250;
const PATIENCE_MS = 3000;

/** The same figures come from every API replica. They are left out while Postgres is away, since 0 would be false. */
async function loadText([load, schedules]: [Load, ScheduleHealth[]] | []): Promise<string> {
  const registry = new Registry();
  const gauge = (name: string, help: string, labelNames: string[] = []) =>
    new Gauge({ name: `coneyard_${name}`, help, labelNames, registers: [registry] });
  gauge('database_up', 'Whether Postgres answered.').set(load ? 1 : 0);
  if (load) {
    gauge('backlog', 'Threads that are worth having now.').set(load.backlog);
    const jobs = gauge('jobs', 'Unfinished jobs.', ['state']);
    jobs.set({ state: 'queued' }, load.queuedJobs);
    jobs.set({ state: 'running' }, load.runningJobs);
    gauge('unfinished_points', 'Points of unfinished sweeps that have no outcome.').set(
      load.unfinishedPoints,
    );
    gauge('oldest_wait_seconds', 'Age of the oldest job or batch that waits.').set(load.oldestWaitSeconds);
    gauge('workers', 'Live workers.').set(load.workers);
    gauge('threads', 'Solver threads of the live workers.').set(load.threads);
  }
  if (schedules) addScheduleGauges(registry, schedules);
  return registry.metrics();
}

@Injectable()
export class ApiMetrics {
  private readonly registry = processRegistry();
  private load?: { text: Promise<string>; until: number };

  readonly accepted = new Counter({
    name: 'coneyard_accepted_total',
    help: 'Jobs and sweeps accepted by this process.',
    labelNames: ['kind'],
    registers: [this.registry],
  });

  readonly scheduleRuns = new Counter({
    name: 'coneyard_schedule_runs_total',
    help: 'Runs of schedules that this process recorded as started, failed, skipped or missed.',
    labelNames: ['outcome'],
    registers: [this.registry],
  });

  readonly webhookTries = new Counter({
    name: 'coneyard_webhook_tries_total',
    help: 'Tries at sending a webhook, by whether it was delivered, will be retried or was given up as failed.',
    labelNames: ['result'],
    registers: [this.registry],
  });

  private readonly requests = new Histogram({
    name: 'coneyard_http_request_seconds',
    help: 'Time to answer a request, long polls included.',
    labelNames: ['operation', 'status'],
    buckets: exponentialBuckets(0.001, 4, 9),
    registers: [this.registry],
  });

  constructor(private readonly store: Store) {
    // Prometheus cannot see the first rise of a series that did not exist before it.
    for (const kind of ['job', 'sweep']) this.accepted.inc({ kind }, 0);
    for (const outcome of ['started', 'failed', 'skipped', 'missed']) this.scheduleRuns.inc({ outcome }, 0);
    for (const result of ['delivered', 'retried', 'failed']) this.webhookTries.inc({ result }, 0);
  }

  answered(request: FastifyRequest, { statusCode, elapsedTime }: FastifyReply): void {
    const operation = request.routeOptions.config.rules?.id ?? 'other';
    this.requests.observe({ operation, status: statusCode }, elapsedTime / 1000);
  }

  async text(): Promise<string> {
    if (!this.load || this.load.until < performance.now()) {
      this.load = { text: this.readLoad().then(loadText), until: performance.now() + LOAD_MS };
    }
    return (await Promise.all([this.load.text, this.registry.metrics()])).join('\n');
  }

  private async readLoad(): Promise<[Load, ScheduleHealth[]] | []> {
    const load = Promise.all([this.store.statistics.load(), this.store.scheduleRuns.health()]);
    return (await succeedsWithin(PATIENCE_MS, load)) ? load : [];
  }
}
