export * from './client.js';
export * from './errors.js';
export * from './progress.js';
export { allItems } from './reading.js';
export type { CallOptions, ClientOptions } from './transport.js';
export type * from './types.js';
export { isUnfinished, type WaitOptions } from './waiting.js';
