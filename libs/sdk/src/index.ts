export { InputError } from '@coneyard/models';
export { writeProblem } from '@coneyard/formats';
export type {
  Account,
  BacktestResult,
  BoundKey,
  Cone,
  ConeType,
  Conflict,
  Infeasibility,
  IterationRecord,
  PointOutcome,
  Portfolio,
  PortfolioResult,
  Problem,
  Result,
  SolveHooks,
  SolveOptions,
  SparseMatrix,
  Status,
  Sweep,
  Table,
  Termination,
} from '@coneyard/models';
export { readDataset, readPoints, readProblem, readTable } from './files.js';
export { solve, Solver, verify, type Verification } from './solve.js';
export { solvePortfolio, solveSweep, type PortfolioSolution, type SweepRun } from './sweeps.js';
export { Task } from './task.js';

export { ApiError, Client, ConnectionError } from '@coneyard/client';
export type { ClientOptions, JobRequest, Solution } from '@coneyard/client';
export type { DatasetInfo, JobInfo, ResultRow, ScheduleInfo, ScheduleRun, SweepInfo } from '@coneyard/models';
