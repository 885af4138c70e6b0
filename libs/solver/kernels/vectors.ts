import { Reals, addProduct, sumOfLanes } from './arrays';

export function fill(out: Reals, value: f64, size: i32): void {
  const both = f64x2.splat(value);
  let i = 0;
  for (; i + 1 < size; i += 2) out.setPair(i, both);
  if (i < size) out[i] = value;
}

/** out = a x */
export function scale(out: Reals, a: f64, x: Reals, size: i32): void {
  const both = f64x2.splat(a);
  let i = 0;
  for (; i + 1 < size; i += 2) out.setPair(i, f64x2.mul(both, x.pair(i)));
  if (i < size) out[i] = a * x[i];
}

/** out = a x + b y */
export function combine(out: Reals, a: f64, x: Reals, b: f64, y: Reals, size: i32): void {
  const bothA = f64x2.splat(a);
  const bothB = f64x2.splat(b);
  let i = 0;
  for (; i + 1 < size; i += 2) out.setPair(i, addProduct(f64x2.mul(bothA, x.pair(i)), bothB, y.pair(i)));
  // Rounded as the others are, so that it does not matter where a vector is cut.
  if (i < size) out[i] = f64x2.extract_lane(addProduct(f64x2.mul(bothA, x.twice(i)), bothB, y.twice(i)), 0);
}

export function subtractRun(target: Reals, update: Reals, length: i32): void {
  let i = 0;
  for (; i + 1 < length; i += 2) target.setPair(i, f64x2.sub(target.pair(i), update.pair(i)));
  if (i < length) target[i] -= update[i];
}

export function dot(x: Reals, y: Reals, size: i32): f64 {
  let first = f64x2.splat(0);
  let second = first;
  let i = 0;
  for (; i + 3 < size; i += 4) {
    first = addProduct(first, x.pair(i), y.pair(i));
    second = addProduct(second, x.pair(i + 2), y.pair(i + 2));
  }
  let sum = sumOfLanes(f64x2.add(first, second));
  for (; i < size; i++) sum += x[i] * y[i];
  return sum;
}

/** The largest magnitude. Skips NaN, which callers find through dot products. */
export function largest(x: Reals, size: i32): f64 {
  let both = f64x2.splat(0);
  let i = 0;
  for (; i + 1 < size; i += 2) both = f64x2.pmax(both, f64x2.abs(x.pair(i)));
  const most = max(f64x2.extract_lane(both, 0), f64x2.extract_lane(both, 1));
  return i < size && abs(x[i]) > most ? abs(x[i]) : most;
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
