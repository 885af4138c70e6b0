export { verify, type Verification } from './check/verify.js';
export { memoryBytes } from './memory/workspace.js';
export { Solver, assertConvex, solve } from './solver.js';
