import type { JobInfo, ScheduleRun, SweepInfo } from '@coneyard/models';

export type Work = JobInfo | SweepInfo;

export function isSweep(work: Work): work is SweepInfo {
  return 'progress' in work;
}

export function workLink(work: Work): string {
  return `/${isSweep(work) ? 'sweeps' : 'jobs'}/${work.id}`;
}

export function pointLink({ id }: SweepInfo, index: number): string {
  return `/sweeps/${id}/points/${index}`;
}

export function runLink({ state, jobId, sweepId }: ScheduleRun): string | undefined {
  if (state === 'deleted') return undefined;
  return jobId ? `/jobs/${jobId}` : sweepId ? `/sweeps/${sweepId}` : undefined;
}

export function datasetLink(name: string, version?: number | null): string {
  return `/datasets/show?${new URLSearchParams({ name, ...(version && { version: String(version) }) })}`;
}
