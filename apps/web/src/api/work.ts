import type { JobInfo, SweepInfo } from '@coneyard/models';

export type Work = JobInfo | SweepInfo;

export function isSweep(work: Work): work is SweepInfo {
  return 'progress' in work;
}
