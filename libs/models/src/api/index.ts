export * from './common.js';
export * from './jobs.js';
export * from './sweeps.js';
export * from './system.js';
