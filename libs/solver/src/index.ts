export type { Verification } from './check/verify.js';
export { IntegerSolver as Solver, solveWithIntegers as solve } from './integer/integer-solver.js';
export { verifyWithIntegers as verify } from './integer/verify.js';
export { limitMemory, memoryBytes } from './memory/workspace.js';
export { assertConvex } from './solver.js';
