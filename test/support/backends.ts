import { describe } from 'vitest';
import { hasRedis } from './redis.js';
import type { Backend } from './stack.js';

/** Declares the same suite once for each queue backend. */
export function describeBackends(title: string, suite: (backend: Backend) => void): void {
  describe(`${title}, queued in Postgres`, () => suite('postgres'));
  describe.skipIf(!hasRedis)(`${title}, queued in Redis`, () => suite('redis'));
}
