// Jobs and batches are taken in the order of their ids, so this is what the store relies on uuid for.
import { v7 as timeOrderedId, version } from 'uuid';
import { expect, test, vi } from 'vitest';

test('ids begin with the time, end at random, and sort as they were made even if the clock stands or goes back', () => {
  const now = Date.now() + 1;
  const clock = vi.spyOn(Date, 'now');
  const ids = [now, now - 1000, now + 1].flatMap((time) => {
    clock.mockReturnValue(time);
    return Array.from({ length: 1000 }, () => timeOrderedId());
  });
  clock.mockRestore();
  expect(ids.toSorted()).toEqual(ids);
  expect(new Set(ids.map((id) => id.slice(-10))).size).toBeGreaterThanOrEqual(ids.length - 1);
  expect(new Set(ids.map(version))).toEqual(new Set([7]));
  expect(parseInt(ids[0].replace('-', '').slice(0, 12), 16)).toBe(now);
});
