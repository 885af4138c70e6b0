import { EventEmitter } from 'node:events';
import type { ServerResponse } from 'node:http';
import { expect, test, vi } from 'vitest';
import { Endings } from '../src/work/endings.js';

/** Begins a long poll of job `a`, which has completed by the time that it is read. */
function poll(endings: Endings, project = 'desk') {
  const read = vi.fn(async () => ({ state: 'completed' as const }));
  return { read, answer: endings.await(project, 'a', 60, new EventEmitter() as ServerResponse, read) };
}

test('new work is not read until its ending is announced', async () => {
  const endings = new Endings();
  endings.expect('desk', 'a');
  const { read, answer } = poll(endings);
  expect(read).not.toHaveBeenCalled();
  endings.wake('a');
  expect(await answer).toEqual({ state: 'completed' });
  expect(read).toHaveBeenCalledOnce();
});

test.each([
  ['has ended since', ['expect', 'end']],
  ['ended before its submit was answered', ['end', 'expect']],
  ['may have ended while announcements were lost', ['expect', 'reconnect']],
  ['was accepted elsewhere', []],
])('work that %s is read at once', (_, events) => {
  const endings = new Endings();
  for (const event of events) {
    if (event === 'expect') endings.expect('desk', 'a');
    else endings.wake(event === 'end' ? 'a' : undefined);
  }
  expect(poll(endings).read).toHaveBeenCalledOnce();
});

test("another project's poll does not wait, which would show that the work exists", () => {
  const endings = new Endings();
  endings.expect('desk', 'a');
  expect(poll(endings, 'stranger').read).toHaveBeenCalledOnce();
});
