/** sum(values[k] x[index[k]]) + constant. No variable is listed twice. */
export interface Affine {
  index: number[];
  values: number[];
  constant: number;
}

/** A sum this small beside its terms has cancelled. */
const CANCELLED = 1e-14;
/** Relative to the smallest coefficient. */
const LEAST_STEP = 1e-7;

export const constantOf = (constant: number): Affine => ({ index: [], values: [], constant });
export const variableOf = (variable: number): Affine => ({ index: [variable], values: [1], constant: 0 });
export const isConstant = ({ index }: Affine): boolean => index.length === 0;

export function scaled({ index, values, constant }: Affine, factor: number): Affine {
  return { index, values: values.map((value) => factor * value), constant: factor * constant };
}

export function valueAt({ index, values, constant }: Affine, x: ArrayLike<number>): number {
  let sum = constant;
  for (let k = 0; k < index.length; k++) sum += values[k] * x[index[k]];
  return sum;
}

function add(a: number, b: number): number {
  return Math.abs(a + b) <= CANCELLED * Math.abs(a) ? 0 : a + b;
}

/** The weighted sum, without the terms that cancel. */
export function combine(parts: readonly (readonly [number, Affine])[]): Affine {
  const sums = new Map<number, number>();
  const total = constantOf(0);
  for (const [weight, { index, values, constant }] of parts) {
    total.constant = add(total.constant, weight * constant);
    index.forEach((j, k) => sums.set(j, add(sums.get(j) ?? 0, weight * values[k])));
  }
  for (const [j, value] of sums) {
    if (value === 0) continue;
    total.index.push(j);
    total.values.push(value);
  }
  return total;
}

export const plus = (a: Affine, b: Affine, weight = 1): Affine =>
  combine([
    [1, a],
    [weight, b],
  ]);

/** With each variable whose bounds meet replaced by its value. */
export function withoutFixed(affine: Affine, lower: Float64Array, upper: Float64Array): Affine {
  if (!affine.index.some((j) => lower[j] === upper[j])) return affine;
  const rest = constantOf(affine.constant);
  affine.index.forEach((j, k) => {
    if (lower[j] === upper[j]) rest.constant = add(rest.constant, affine.values[k] * lower[j]);
    else {
      rest.index.push(j);
      rest.values.push(affine.values[k]);
    }
  });
  return rest;
}

/** The least and the most that it can be within bounds. */
export function rangeOf(
  affine: Affine,
  lower: ArrayLike<number>,
  upper: ArrayLike<number>,
): [number, number] {
  const { index, values, constant } = affine;
  let [least, most] = [constant, constant];
  for (let k = 0; k < index.length; k++) {
    least += values[k] * (values[k] > 0 ? lower : upper)[index[k]];
    most += values[k] * (values[k] > 0 ? upper : lower)[index[k]];
  }
  return [least, most];
}

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** The number of which the terms' sum is always a multiple, where all its variables are integer; otherwise 0. */
export function stepOf({ index, values }: Affine, isInteger: Uint8Array): number {
  if (index.length === 0 || index.some((j) => !isInteger[j])) return 0;
  const smallest = values.reduce((least, value) => Math.min(least, Math.abs(value)), Infinity);
  // Euclid's algorithm is exact on any doubles. Without a common step it ends at their last bits.
  const step = values.map(Math.abs).reduce(gcd);
  return step >= LEAST_STEP * smallest ? step : 0;
}
