export { InputError, writeProblem } from '@coneyard/models';
export type {
  BoundKey,
  Cone,
  ConeType,
  Conflict,
  IterationRecord,
  Problem,
  Result,
  SolveHooks,
  SolveOptions,
  SparseMatrix,
  Status,
  Termination,
} from '@coneyard/models';
export { readProblem } from './files.js';
export { solve, Solver, verify, type Verification } from './solve.js';
export { Task } from './task.js';

export { ApiError, Client, ConnectionError } from '@coneyard/client';
export type { ClientOptions, JobRequest, Solution } from '@coneyard/client';
export type { DatasetInfo, JobInfo, ResultRow, ScheduleInfo, ScheduleRun, SweepInfo } from '@coneyard/models';
