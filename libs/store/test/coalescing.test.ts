import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { coalesced } from '../src/postgres/coalescing.js';

test('a group that hangs holds up neither later calls nor their coalescing', async () => {
  const groups: number[][] = [];
  const double = coalesced(async (items: number[]) => {
    if (groups.push(items) === 1) await new Promise(() => {});
    return items.map((item) => 2 * item);
  });
  void double(1);
  await nextTurn();
  expect(await Promise.all([double(2), double(3)])).toEqual([4, 6]);
  expect(groups).toEqual([[1], [2, 3]]);
});

test('an outage fails a whole group with one try', async () => {
  let tries = 0;
  const call = coalesced(async () => {
    tries++;
    throw Object.assign(new Error('refused'), { code: 'ECONNREFUSED' });
  });
  const outcomes = await Promise.allSettled([call(1), call(2)]);
  expect([tries, ...outcomes.map(({ status }) => status)]).toEqual([1, 'rejected', 'rejected']);
});
