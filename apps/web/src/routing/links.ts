import type { ScheduleRun } from '@coneyard/models';
import { referenceOf, type Work } from '../api/work.js';

export const NEW_PORTFOLIO = '/new';
export const NEW_SCHEDULE = '/schedules/new';

function withSearch(path: string, search: Record<string, string>): string {
  return `${path}?${new URLSearchParams(search)}`;
}

export function workLink(work: Work): string {
  return `/${referenceOf(work)}`;
}

export function pointLink({ id }: { id: string }, index: number): string {
  return `/sweeps/${id}/points/${index}`;
}

export function runLink({ scheduleId, id }: ScheduleRun): string {
  return `/schedules/${scheduleId}/runs/${id}`;
}

export function datasetLink(name: string, version?: number | null): string {
  return withSearch('/datasets/show', { name, ...(version && { version: String(version) }) });
}

export function newPortfolioLink(dataset: string): string {
  return withSearch(NEW_PORTFOLIO, { dataset });
}

export function editLink(work: Work): string {
  return withSearch(NEW_PORTFOLIO, { from: referenceOf(work) });
}

export function newScheduleLink(work: Work): string {
  return withSearch(NEW_SCHEDULE, { from: referenceOf(work) });
}

export function compareLink(work: Work): string {
  return withSearch('/compare', { after: referenceOf(work) });
}

/** Whether the page holds a form, whose entries would be lost by leaving it. */
export function isFormPath(path: string): boolean {
  return /\/(new|edit)$/.test(path);
}
