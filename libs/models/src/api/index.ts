export * from './common.js';
export * from './datasets.js';
export * from './jobs.js';
export * from './requests.js';
export * from './schedules.js';
export * from './solution.js';
export * from './sweeps.js';
export * from './system.js';
