import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { batched } from '../src/batching.js';

test('a batch that hangs holds up neither later calls nor their batching', async () => {
  const batches: number[][] = [];
  const double = batched(async (items: number[]) => {
    if (batches.push(items) === 1) await new Promise(() => {});
    return items.map((item) => 2 * item);
  });
  void double(1);
  await nextTurn();
  expect(await Promise.all([double(2), double(3)])).toEqual([4, 6]);
  expect(batches).toEqual([[1], [2, 3]]);
});

test('an outage fails a whole batch with one try', async () => {
  let tries = 0;
  const call = batched(async () => {
    tries++;
    throw Object.assign(new Error('refused'), { code: 'ECONNREFUSED' });
  });
  const outcomes = await Promise.allSettled([call(1), call(2)]);
  expect([tries, ...outcomes.map(({ status }) => status)]).toEqual([1, 'rejected', 'rejected']);
});
