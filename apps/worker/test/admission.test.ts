import { expect, test } from 'vitest';
import { Admission } from '../src/intake/admission.js';

const need = (memoryBytes: number, suspect = false) => ({ memoryBytes, suspect });

test('a claim of several jobs cannot exceed the room that is left', () => {
  const admission = new Admission(1000);
  admission.admit(need(200));
  expect(admission.allowance(need(10), 4)).toEqual({ count: 4, memoryBytes: 200, suspect: false });
  expect(admission.allowance(need(500), 4)).toEqual({ count: 1, memoryBytes: 800, suspect: false });
});

test.each([
  ['a suspect', need(1, true)],
  ['work that is expected to need more than there is', need(5000)],
])('%s runs alone', (_, loner) => {
  const admission = new Admission(1000);
  const release = admission.admit(need(0));
  expect(admission.allowance(loner, 2)).toEqual({ count: 1, memoryBytes: 999, suspect: false });
  release();
  expect(admission.allowance(loner, 2)).toEqual({ count: 1, memoryBytes: Number.MAX_VALUE, suspect: true });
  admission.admit(loner);
  expect(admission.allowance(need(0), 2)).toBeUndefined();
});

test('small work passes large work only while that has to wait anyway', () => {
  const admission = new Admission(1000);
  const waiting = [need(950), need(100)];
  const releaseLong = admission.admit(need(100));
  expect(admission.isMakingRoom(waiting)).toBe(false);
  const releaseSmall = admission.admit(need(100));
  expect(admission.isMakingRoom(waiting)).toBe(false);

  releaseLong();
  expect(admission.isMakingRoom(waiting)).toBe(true);
  releaseSmall();
  expect(admission.isMakingRoom(waiting)).toBe(false);
  expect(admission.allowance(waiting[0], 2)).toMatchObject({ count: 1, memoryBytes: 1000 });
});
