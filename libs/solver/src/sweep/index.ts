export * from './solve-portfolio.js';
export * from './solve-sweep.js';
export * from './sweep-solver.js';
