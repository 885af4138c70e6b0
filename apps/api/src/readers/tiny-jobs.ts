import { LimitError, type JobInfo, type Limits } from '@coneyard/models';
import { tightened } from '../limits.js';
import { readJob, type Submission } from './submissions.js';

export const TINY_JOB_BYTES = 16_384;
/** A short file can inflate or declare a large problem, so its dimensions are bounded too. */
const TINY = { maxBytes: TINY_JOB_BYTES, maxVariables: 500, maxRows: 500, maxNonzeros: 2000 };

export function isTiny({ variables, constraints, nonzeros }: JobInfo['size']): boolean {
  return variables <= TINY.maxVariables && constraints <= TINY.maxRows && nonzeros <= TINY.maxNonzeros;
}

/** Reads a job on the event loop if that is quicker than the trip to a thread, and otherwise gives nothing. */
export function readTinyJob(submission: Submission, limits: Limits): ReturnType<typeof readJob> | undefined {
  if (submission.bytes.length > TINY.maxBytes) return undefined;
  try {
    return readJob(submission, tightened(limits, TINY));
  } catch (error) {
    if (error instanceof LimitError) return undefined;
    throw error;
  }
}
