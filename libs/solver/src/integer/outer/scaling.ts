import { isConstant, type Affine } from '../affine.js';
import type { LiftedProblem, SmallCone } from './lift.js';

const PASSES = 12;
/** An entry of the relaxation's solution below this may be a zero that the interior-point method has not reached. */
const SIGNIFICANT = 1e-6;

/** The mean of the logarithms of an affine function's terms, where `side` counts as much as all the others. */
function logSize({ index, values }: Affine, side: number, logs: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < index.length; k++) sum += Math.log2(Math.abs(values[k])) + logs[index[k]];
  const sideLog = Math.log2(Math.abs(side));
  if (index.length === 0) return Number.isFinite(sideLog) ? sideLog : 0;
  return Number.isFinite(sideLog) ? (sum + sideLog) / (index.length + 1) : sum / index.length;
}

/** The sizes of a cone's entries, moved as little as possible to where they lie on its boundary. */
function balancedSizes({ entries, alpha }: SmallCone, logs: Float64Array): number[] {
  const sizes = entries.map((entry) => logSize(entry, entry.constant, logs));
  const normal = alpha === undefined ? [0, 1, -1] : [alpha, 1 - alpha, -1];
  const moves = normal.map((weight, i) => (isConstant(entries[i]) ? 0 : weight));
  const excess = normal.reduce((sum, weight, i) => sum + weight * sizes[i], 0);
  const length = moves.reduce((sum, move) => sum + move * move, 0) || 1;
  return sizes.map((size, i) => size - (excess * moves[i]) / length);
}

/**
 * A power of two for each variable that makes the terms of each row and cone alike in size, so that the simplex
 * method's tolerances mean the same in any units. Integer variables keep theirs. `sample` is the relaxation's solution.
 */
export function typicalSizes(
  problem: LiftedProblem,
  isInteger: Uint8Array,
  sample: number[] = [],
): Float64Array {
  const { rows, cones, lower, upper } = problem;
  const seen = lower.map((_, j) =>
    Math.abs(sample[j]) > SIGNIFICANT && Number.isFinite(sample[j])
      ? Math.log2(Math.abs(sample[j]))
      : undefined,
  );
  const logs = Float64Array.from(seen, (log, j) => (isInteger[j] ? 0 : (log ?? 0)));
  for (let pass = 0; pass < PASSES; pass++) {
    const [sums, counts] = [new Float64Array(logs.length), new Float64Array(logs.length)];
    const vote = ({ index, values }: Affine, size: number): void =>
      index.forEach((j, k) => {
        sums[j] += size - Math.log2(Math.abs(values[k]));
        counts[j]++;
      });
    for (const { affine, lower: low, upper: high } of rows) {
      vote(affine, logSize(affine, (Math.abs(low) < Math.abs(high) ? low : high) - affine.constant, logs));
    }
    for (const cone of cones) balancedSizes(cone, logs).forEach((size, i) => vote(cone.entries[i], size));
    for (let j = 0; j < logs.length; j++) {
      if (isInteger[j] || counts[j] === 0) continue;
      const mean = sums[j] / counts[j];
      const largest = Math.log2(Math.max(Math.abs(lower[j]), Math.abs(upper[j])) || 1);
      logs[j] = Math.min((2 * mean + (seen[j] ?? mean)) / 3, largest);
    }
  }
  return logs.map((log) => 2 ** Math.round(log));
}
