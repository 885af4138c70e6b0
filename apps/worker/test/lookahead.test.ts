import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Lookahead, LULL_MS } from '../src/intake/lookahead.js';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function afterQuickWork(count: number) {
  const lookahead = new Lookahead();
  for (let k = 0; k < count; k++) lookahead.observe(1);
  return lookahead;
}

test('a few quick jobs take nothing ahead', () => {
  expect(afterQuickWork(5).jobsAhead).toBe(0);
});

test('one pause does not end a stream, and a row of slower jobs does', () => {
  const lookahead = afterQuickWork(100);
  lookahead.observe(100);
  expect(lookahead.jobsAhead).toBe(32);
  for (let k = 0; k < 3; k++) lookahead.observe(100);
  expect(lookahead.jobsAhead).toBe(0);
});

test.each([
  ['ends', (lookahead: Lookahead) => lookahead.observe(1000)],
  ['is still running', () => vi.advanceTimersByTime(LULL_MS)],
])('a slow job that %s stops the stream', (_, slowJob) => {
  const lookahead = afterQuickWork(100);
  slowJob(lookahead);
  expect(lookahead.jobsAhead).toBe(0);
});

test('jobs share a trip to a thread only in a stream of very quick ones', () => {
  expect([afterQuickWork(20).groupSize, afterQuickWork(300).groupSize]).toEqual([1, 4]);
});
