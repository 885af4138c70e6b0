import type { JobInfo, ScheduleRun, SweepInfo } from '@coneyard/models';

export type Work = JobInfo | SweepInfo;

export function isSweep(work: Work): work is SweepInfo {
  return 'progress' in work;
}

/** `jobs/ID` or `sweeps/ID`. */
export function referenceOf(work: Work): string {
  return `${isSweep(work) ? 'sweeps' : 'jobs'}/${work.id}`;
}

/** The job or sweep that a run started, if that still exists. */
export function referenceOfRun({ state, jobId, sweepId }: ScheduleRun): string | undefined {
  if (state === 'deleted') return undefined;
  return jobId ? `jobs/${jobId}` : sweepId ? `sweeps/${sweepId}` : undefined;
}

/** The parameter by which a sweep steps through its accounts. */
export const ACCOUNT_AXIS = 'accountIndex';

/** The parameters that take more than one value, or else the first. */
export function varyingOf({ parameters, shape }: SweepInfo): string[] {
  const varying = parameters.filter((_, axis) => !shape || shape[axis] > 1);
  return varying.length > 0 ? varying : parameters.slice(0, 1);
}

/** The longest axis, which is likely the one that traces the frontier. */
export function longestOf({ parameters, shape }: SweepInfo): string {
  const lengths = parameters.map((name, axis) => (name === ACCOUNT_AXIS ? 0 : (shape?.[axis] ?? 1)));
  return parameters[lengths[shape ? 'lastIndexOf' : 'indexOf'](Math.max(...lengths))];
}

/** Whether its points are portfolios that differ in more than their account. */
export function tracesFrontier(sweep: SweepInfo): boolean {
  return sweep.kind === 'portfolio' && varyingOf(sweep).some((name) => name !== ACCOUNT_AXIS);
}

/** Whether it has one point for each account, and no others. */
export function isOfAccounts(work: Work): boolean {
  return isSweep(work) && work.parameters.includes(ACCOUNT_AXIS) && !tracesFrontier(work);
}
