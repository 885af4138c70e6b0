export { parseSweep } from './parse-sweep.js';
export { compileTemplate, planSweep, problemAt } from './plan.js';
export { rowWriter, toRow } from './rows.js';
export { solveSweep } from './solve-sweep.js';
export { SweepSolver } from './sweep-solver.js';
