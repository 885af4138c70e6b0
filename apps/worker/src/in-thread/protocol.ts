import type { JobInfo, Keep, SolveOptions } from '@coneyard/models';
import type { Packed, JobOutcome, BatchOutcome } from '@coneyard/store';

/** Places in the shared array through which a solving thread, deaf to messages, is reached and watched. */
export const INTERRUPT = 0;
export const SOLVES_BEGUN = 1;
export const SIGNAL_COUNT = 2;

export interface ThreadData {
  signals: Int32Array;
  /** The most memory that a solve can have, even alone. */
  budgetBytes: number;
  /** One number, which the pool keeps up to date: the idle cores that each solving thread may use. */
  spareCores: Int32Array;
}

export interface JobTask {
  type: 'job';
  kind: JobInfo['kind'];
  input: Packed;
  /** Of the dataset, if a portfolio shares it. */
  table?: Packed;
  options: SolveOptions;
}

export interface BatchTask {
  type: 'batch';
  sweepId: string;
  indices: number[];
  options: SolveOptions;
  keep: Keep;
  batchSeconds: number;
  /** Sent only after the thread has said that it lacks them. */
  documents?: { template: Packed; points: Packed };
}

/** Small jobs that share one trip to the thread. */
export interface GroupTask {
  type: 'group';
  jobs: JobTask[];
}

export type Task = JobTask | BatchTask | GroupTask;

export interface JobSolved extends JobOutcome {
  type: 'solved';
}

/** The job's own fault, such as a factor too large for the solver's memory. */
export interface JobRefused {
  type: 'refused';
  reason: string;
  trace: Packed;
}

export interface BatchSolved extends BatchOutcome {
  type: 'solved';
  /** For the metrics. */
  solveSeconds: number[];
}

export interface Answers {
  job: JobSolved | JobRefused;
  /** For the jobs before the first that was refused or interrupted. */
  group: JobSolved[];
  batch: BatchSolved | { type: 'needs-documents' };
}

export type Message =
  | { answer: Answers[Task['type']]; memoryBytes: number }
  /** The log so far, of a job that takes a while. */
  | { trace: Packed }
  | { isEnding: true };
