import { Reals, addProduct, sumOfLanes } from './arrays';

// The busiest loops take eight entries at a time, so that counting and addressing cost less than the arithmetic.

export function fill(out: Reals, value: f64, size: i32): void {
  const both = f64x2.splat(value);
  let i = 0;
  for (; i + 7 < size; i += 8) {
    const to = out.from(i);
    to.setPair(0, both);
    to.setPair(2, both);
    to.setPair(4, both);
    to.setPair(6, both);
  }
  for (; i < size; i++) out[i] = value;
}

/** out = a x */
export function scale(out: Reals, a: f64, x: Reals, size: i32): void {
  const both = f64x2.splat(a);
  let i = 0;
  for (; i + 7 < size; i += 8) {
    const to = out.from(i);
    const from = x.from(i);
    to.setPair(0, f64x2.mul(both, from.pair(0)));
    to.setPair(2, f64x2.mul(both, from.pair(2)));
    to.setPair(4, f64x2.mul(both, from.pair(4)));
    to.setPair(6, f64x2.mul(both, from.pair(6)));
  }
  for (; i < size; i++) out[i] = a * x[i];
}

/** out = a x + b y */
export function combine(out: Reals, a: f64, x: Reals, b: f64, y: Reals, size: i32): void {
  const bothA = f64x2.splat(a);
  const bothB = f64x2.splat(b);
  let i = 0;
  for (; i + 7 < size; i += 8) {
    const to = out.from(i);
    const xs = x.from(i);
    const ys = y.from(i);
    to.setPair(0, addProduct(f64x2.mul(bothA, xs.pair(0)), bothB, ys.pair(0)));
    to.setPair(2, addProduct(f64x2.mul(bothA, xs.pair(2)), bothB, ys.pair(2)));
    to.setPair(4, addProduct(f64x2.mul(bothA, xs.pair(4)), bothB, ys.pair(4)));
    to.setPair(6, addProduct(f64x2.mul(bothA, xs.pair(6)), bothB, ys.pair(6)));
  }
  // Rounded as the others are, so that it does not matter where a vector is cut.
  for (; i < size; i++)
    out[i] = f64x2.extract_lane(addProduct(f64x2.mul(bothA, x.twice(i)), bothB, y.twice(i)), 0);
}

export function subtractRun(target: Reals, update: Reals, length: i32): void {
  let i = 0;
  for (; i + 1 < length; i += 2) target.setPair(i, f64x2.sub(target.pair(i), update.pair(i)));
  if (i < length) target[i] -= update[i];
}

export function dot(x: Reals, y: Reals, size: i32): f64 {
  let first = f64x2.splat(0);
  let second = first;
  let third = first;
  let fourth = first;
  let i = 0;
  for (; i + 7 < size; i += 8) {
    const xs = x.from(i);
    const ys = y.from(i);
    first = addProduct(first, xs.pair(0), ys.pair(0));
    second = addProduct(second, xs.pair(2), ys.pair(2));
    third = addProduct(third, xs.pair(4), ys.pair(4));
    fourth = addProduct(fourth, xs.pair(6), ys.pair(6));
  }
  let sum = sumOfLanes(f64x2.add(f64x2.add(first, second), f64x2.add(third, fourth)));
  for (; i < size; i++) sum += x[i] * y[i];
  return sum;
}

/** The largest magnitude. Skips NaN, which callers find through dot products. */
export function largest(x: Reals, size: i32): f64 {
  let first = f64x2.splat(0);
  let second = first;
  let i = 0;
  for (; i + 7 < size; i += 8) {
    const xs = x.from(i);
    first = f64x2.pmax(f64x2.pmax(first, f64x2.abs(xs.pair(0))), f64x2.abs(xs.pair(4)));
    second = f64x2.pmax(f64x2.pmax(second, f64x2.abs(xs.pair(2))), f64x2.abs(xs.pair(6)));
  }
  for (; i < size; i++) first = f64x2.pmax(first, f64x2.abs(x.twice(i)));
  first = f64x2.pmax(first, second);
  return max(f64x2.extract_lane(first, 0), f64x2.extract_lane(first, 1));
}

/** out = x y, entry by entry */
export function multiply(out: Reals, x: Reals, y: Reals, size: i32): void {
  let i = 0;
  for (; i + 1 < size; i += 2) out.setPair(i, f64x2.mul(x.pair(i), y.pair(i)));
  if (i < size) out[i] = x[i] * y[i];
}

/** out = x / y, entry by entry */
export function divide(out: Reals, x: Reals, y: Reals, size: i32): void {
  let i = 0;
  for (; i + 1 < size; i += 2) out.setPair(i, f64x2.div(x.pair(i), y.pair(i)));
  if (i < size) out[i] = x[i] / y[i];
}

export function divideBy(x: Reals, divisor: f64, size: i32): void {
  const both = f64x2.splat(divisor);
  let i = 0;
  for (; i + 1 < size; i += 2) x.setPair(i, f64x2.div(x.pair(i), both));
  if (i < size) x[i] /= divisor;
}
