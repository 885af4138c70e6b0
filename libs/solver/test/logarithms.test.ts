import { expect, it } from 'vitest';
import { Workspace } from '../src/memory/workspace.js';
import { seeded, times } from './random.js';

const random = seeded(1);

function applied(kernel: 'takeLogs' | 'exponentiate', values: number[]): number[] {
  return Workspace.lend((workspace) => {
    const vector = workspace.copyOfReals(values);
    workspace.kernels[kernel](vector.byteOffset, vector.length);
    return [...vector];
  });
}

const worstError = (found: number[], expected: number[]) =>
  found.reduce((worst, value, k) => Math.max(worst, Math.abs(value / expected[k] - 1)), 0);

it('logarithms agree with the library at every size, and close to 1', () => {
  const values = [
    ...times(20_000, () => 10 ** random.between(-307, 308)),
    ...times(20_000, () => random.between(0.5, 2)),
    ...times(20_000, (k) => 1 + (-1) ** k * 10 ** random.between(-15, -1)),
  ];
  expect(worstError(applied('takeLogs', values), values.map(Math.log))).toBeLessThan(4 * Number.EPSILON);
});

it('exponentials agree with the library', () => {
  const values = times(40_000, (k) => (k % 4 < 2 ? 708 : 1) * random.between(-1, 1));
  expect(worstError(applied('exponentiate', values), values.map(Math.exp))).toBeLessThan(4 * Number.EPSILON);
});

it('special values give what the library gives, and leave their neighbours alone', () => {
  for (const special of [0, -1, 5e-324, 1000, -1000, Infinity, -Infinity, NaN]) {
    const [log, exp] = [applied('takeLogs', [special, 1]), applied('exponentiate', [0, special])];
    expect(log).toEqual([Number.isNaN(Math.log(special)) ? NaN : expect.closeTo(Math.log(special), 12), 0]);
    expect(exp).toEqual([1, Number.isNaN(special) ? NaN : expect.closeTo(Math.exp(special), 12)]);
  }
});
