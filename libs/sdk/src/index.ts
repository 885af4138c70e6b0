export type { Problem, Result, SolveOptions } from '@coneyard/models';
