export { verify, type Verification } from './check/verify.js';
export { limitMemory, memoryBytes } from './memory/workspace.js';
export { Solver, assertConvex, solve } from './solver.js';
