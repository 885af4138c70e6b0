export * from './input-error.js';
export * from './problem/options.js';
export * from './problem/problem.js';
export * from './problem/result.js';
