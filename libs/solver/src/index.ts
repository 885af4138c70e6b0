export type { Verification } from './check/verify.js';
export { useSpareCores } from './memory/team.js';
export { limitMemory, memoryBytes } from './memory/workspace.js';
export { GeneralSolver as Solver, solve } from './quadratic-constraints/solver.js';
export { verify } from './quadratic-constraints/verify.js';
export { assertConvex } from './solver.js';
