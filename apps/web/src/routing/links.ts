import type { ScheduleRun, SweepInfo } from '@coneyard/models';
import { isSweep, type Work } from '../api/work.js';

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
