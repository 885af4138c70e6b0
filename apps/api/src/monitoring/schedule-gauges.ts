import { OUTCOMES } from '@coneyard/models';
import { END_OF_TIME } from '@coneyard/schedules';
import type { Store } from '@coneyard/store';
import { Gauge, type Registry } from 'prom-client';

export type ScheduleHealth = Awaited<ReturnType<Store['scheduleRuns']['health']>>[number];

/** Read from Postgres at each scrape, so that neither a restart nor a second replica changes them. */
export function addScheduleGauges(registry: Registry, schedules: ScheduleHealth[]): void {
  const gauge = (name: string, help: string, ...more: string[]) =>
    new Gauge({
      name: `coneyard_schedule_${name}`,
      help,
      labelNames: ['project', 'schedule', ...more],
      registers: [registry],
    });
  const last = gauge(
    'last_outcome',
    "1 for the outcome of the schedule's latest run that has ended.",
    'outcome',
  );
  const solved = gauge('last_solved_timestamp_seconds', 'When its latest solved run ended; 0 if none has.');
  const due = gauge('next_due_timestamp_seconds', 'When it is next due by the clock, if it is.');
  const paused = gauge('paused', 'Whether it is paused.');
  for (const { project, name, lastOutcome, lastSolvedAt, nextDueAt } of schedules) {
    const labels = { project, schedule: name };
    for (const outcome of OUTCOMES) last.set({ ...labels, outcome }, Number(outcome === lastOutcome));
    solved.set(labels, (lastSolvedAt?.getTime() ?? 0) / 1000);
    paused.set(labels, Number(nextDueAt === null));
    if (nextDueAt && nextDueAt < END_OF_TIME) due.set(labels, nextDueAt.getTime() / 1000);
  }
}
