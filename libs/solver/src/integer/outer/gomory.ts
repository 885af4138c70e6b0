import type { DualSimplex } from '../simplex/dual-simplex.js';
import { dotWith, type LinearRow } from '../simplex/rows.js';
import type { CutBuilder } from './cuts.js';

/** Cuts from a value nearer than this to an integer amplify rounding too much. */
const LEAST_FRACTION = 0.01;
const MOST_CANDIDATES = 200;
const MOST_CUTS = 150;
const LEAST_VIOLATION = 1e-4;
const LARGEST_COEFFICIENT_RATIO = 1e6;
/** Relaxes each cut against rounding in the factorisation. */
const SAFETY = 1e-8;
const NOISE = 1e-12;
/** Two cuts with a larger cosine between them say nearly the same. */
const MOST_PARALLEL = 0.95;

const fractionOf = (value: number): number => value - Math.floor(value);

/** Gomory's mixed-integer cuts from the optimal basis. They hold only within the current bounds. */
export function gomoryCuts(simplex: DualSimplex, isInteger: Uint8Array, builder: CutBuilder): LinearRow[] {
  const { x } = simplex;
  const offCentre = (j: number): number => Math.abs(fractionOf(x[j]) - 1 / 2);
  const longest = 20 + x.length / 10;
  const cuts = [...x.keys()]
    .filter((j) => isInteger[j] && offCentre(j) < 1 / 2 - LEAST_FRACTION)
    .sort((a, b) => offCentre(a) - offCentre(b))
    .slice(0, MOST_CANDIDATES)
    .flatMap((j) => cutFrom(simplex, j, isInteger, builder) ?? [])
    .filter((cut) => cut.index.length <= longest && isWellScaled(cut));
  return mostEffective(cuts, x);
}

/**
 * With t the active constraints' distances from their bounds, x[j] + sum(a t) = its current value, whose fraction
 * is f. The cut is sum(max(a / f, -a / (1 - f)) t) >= 1, where an integer t may have any whole number taken off its a.
 */
function cutFrom(
  simplex: DualSimplex,
  j: number,
  isInteger: Uint8Array,
  builder: CutBuilder,
): LinearRow | undefined {
  const { program, basis, x, active } = simplex;
  const alpha = simplex.express(program.rows[j]);
  const boundAt = (q: number): number => (active.sides[q] > 0 ? program.lower : program.upper)[basis[q].id];
  const places = [...alpha.keys()].filter((q) => Math.abs(alpha[q]) > NOISE);
  if (places.some((q) => active.sides[q] === 0 || !Number.isFinite(boundAt(q)))) return undefined;
  const f = fractionOf(x[j]);
  let least = 1;
  for (const q of places) {
    const { id, index, values } = basis[q];
    if (program.lower[id] === program.upper[id]) continue;
    let a = -alpha[q] * active.sides[q];
    if (isInteger[id]) a = fractionOf(a) <= f ? fractionOf(a) : fractionOf(a) - 1;
    const weight = active.sides[q] * Math.max(a / f, -a / (1 - f));
    least += weight * boundAt(q);
    for (let k = 0; k < index.length; k++) builder.add(index[k], weight * values[k]);
  }
  return builder.finish(least - SAFETY * (1 + Math.abs(least)), x, LEAST_VIOLATION);
}

function isWellScaled({ values }: LinearRow): boolean {
  return values.every((value) => Math.abs(value) * LARGEST_COEFFICIENT_RATIO > 1);
}

function mostEffective(cuts: LinearRow[], x: Float64Array): LinearRow[] {
  const dense = new Float64Array(x.length);
  const ranked = cuts.map((cut) => ({ cut, violation: cut.lower - dotWith(cut, x) }));
  const chosen: LinearRow[] = [];
  for (const { cut } of ranked.sort((a, b) => b.violation - a.violation)) {
    cut.index.forEach((j, k) => (dense[j] = cut.values[k]));
    if (chosen.length < MOST_CUTS && chosen.every((other) => dotWith(other, dense) < MOST_PARALLEL))
      chosen.push(cut);
    cut.index.forEach((j) => (dense[j] = 0));
  }
  return chosen;
}
