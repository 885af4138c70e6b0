import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Lookahead, PATIENCE_MS } from '../src/pool/lookahead.js';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function afterQuickWork(count: number) {
  const lookahead = new Lookahead(1);
  const state = { entries: 1, running: [] as (() => void)[] };
  lookahead.onResize = (entries) => (state.entries = entries);
  for (let k = 0; k < count; k++) lookahead.observe(1);
  const offer = () => void lookahead.inGroup(() => new Promise<void>((end) => state.running.push(end)));
  return { lookahead, state, offer };
}

test('a few quick jobs take nothing ahead', () => {
  expect(afterQuickWork(5).state.entries).toBe(1);
});

test('one pause does not end a stream, and a row of slower jobs does', () => {
  const { lookahead, state } = afterQuickWork(100);
  lookahead.observe(100);
  expect(state.entries).toBe(17);
  for (let k = 0; k < 3; k++) lookahead.observe(100);
  expect(state.entries).toBe(1);
});

test('in a stream of quick jobs, those that arrive while the thread has work begin together', async () => {
  const { state, offer } = afterQuickWork(100);
  expect(state.entries).toBe(17);
  for (let k = 0; k < 4; k++) offer();
  await vi.advanceTimersByTimeAsync(1);
  expect(state.running).toHaveLength(1);
  state.running[0]();
  await vi.advanceTimersByTimeAsync(1);
  expect(state.running).toHaveLength(4);
});

test.each([
  ['ends', (lookahead: Lookahead) => lookahead.observe(1000)],
  ['is still running', () => vi.advanceTimersByTime(PATIENCE_MS)],
])('a slow job that %s stops the stream, and nothing is left waiting', async (_, slowJob) => {
  const { lookahead, state, offer } = afterQuickWork(100);
  for (let k = 0; k < 4; k++) offer();
  slowJob(lookahead);
  await vi.advanceTimersByTimeAsync(1);
  expect([state.entries, state.running.length]).toEqual([1, 4]);
});
