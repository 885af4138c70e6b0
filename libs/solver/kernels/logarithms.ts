// Logarithms and exponentials of whole vectors, two at a time and without branches, to within a few units in the last place.
import { Reals, addProduct, subtractProduct } from './arrays';

// V8 loads a constant from memory faster than it builds one.
const ONE = 0;
const LN2_HIGH = 1;
const LN2_LOW = 2;
const LOG2_E = 3;
const ROOT_HALF = 4;
const LEAST_ARGUMENT = 5;
const MOST_ARGUMENT = 6;
const MOST_EXPONENT = 7;
/** 1.5 * 2^52 + 1023: adding it rounds a number, and leaves it in the last bits as a double's biased exponent. */
const ROUNDER = 8;
/** 1.5 * 2^52, to the same effect without the bias. */
const PLAIN_ROUNDER = 9;
const CONSTANTS = memory.data<f64>([
  1, 0.6931471803691238, 1.9082149292705877e-10, 1.4426950408889634, 0.7071067811865476, 1e-300, 1e300, 700,
  6755399441056767, 6755399441055744,
]);

/** 2 / (2k + 3): log(m) = 2t + t^3 (2/3 + 2/5 t^2 + ...), where t = (m - 1) / (m + 1). */
const LOG_SERIES = memory.data<f64>([
  2.0 / 3,
  2.0 / 5,
  2.0 / 7,
  2.0 / 9,
  2.0 / 11,
  2.0 / 13,
  2.0 / 15,
  2.0 / 17,
  2.0 / 19,
  2.0 / 21,
]);
/** 1 / (k + 2)!: exp(r) = 1 + r + r^2 (1/2 + r/6 + ...). */
const EXP_SERIES = memory.data<f64>([
  1.0 / 2,
  1.0 / 6,
  1.0 / 24,
  1.0 / 120,
  1.0 / 720,
  1.0 / 5040,
  1.0 / 40320,
  1.0 / 362880,
  1.0 / 3628800,
  1.0 / 39916800,
  1.0 / 479001600,
  1.0 / 6227020800,
]);

function constant(place: i32): v128 {
  return changetype<Reals>(CONSTANTS).twice(place);
}

/** c0 + c1 x + c2 x^2 + c3 x^3 + rest x^4, in an order whose products do not wait for each other. */
function fourTerms(c: Reals, x: v128, square: v128, rest: v128): v128 {
  const upper = addProduct(addProduct(c.twice(2), c.twice(3), x), rest, square);
  return addProduct(addProduct(c.twice(0), c.twice(1), x), upper, square);
}

/** x = 2^k m, with m within a factor of the square root of 2 from 1. */
function logOfPair(x: v128): v128 {
  const one = constant(ONE);
  const biased = i64x2.shr_u(i64x2.add(x, i64x2.sub(one, constant(ROOT_HALF))), 52);
  const k = f64x2.sub(i64x2.add(biased, constant(PLAIN_ROUNDER)), constant(ROUNDER));
  const m = i64x2.add(i64x2.sub(x, i64x2.shl(biased, 52)), one);
  const t = f64x2.div(f64x2.sub(m, one), f64x2.add(m, one));
  const u = f64x2.mul(t, t);
  const square = f64x2.mul(u, u);
  const c = changetype<Reals>(LOG_SERIES);
  const last = addProduct(c.twice(8), c.twice(9), u);
  const series = inline.always(fourTerms(c, u, square, inline.always(fourTerms(c.from(4), u, square, last))));
  const small = addProduct(f64x2.mul(k, constant(LN2_LOW)), f64x2.mul(t, u), series);
  return addProduct(f64x2.add(f64x2.add(t, t), small), k, constant(LN2_HIGH));
}

/** x = k log 2 + r, with k whole and r as small as can be. */
function expOfPair(x: v128): v128 {
  const rounded = addProduct(constant(ROUNDER), x, constant(LOG2_E));
  const k = f64x2.sub(rounded, constant(ROUNDER));
  const r = subtractProduct(subtractProduct(x, k, constant(LN2_HIGH)), k, constant(LN2_LOW));
  const square = f64x2.mul(r, r);
  const c = changetype<Reals>(EXP_SERIES);
  const last = addProduct(
    addProduct(c.twice(8), c.twice(9), r),
    addProduct(c.twice(10), c.twice(11), r),
    square,
  );
  const series = inline.always(fourTerms(c, r, square, inline.always(fourTerms(c.from(4), r, square, last))));
  return f64x2.mul(f64x2.add(constant(ONE), addProduct(r, square, series)), i64x2.shl(rounded, 52));
}

/** Replaces each of an even number of entries by its logarithm. */
export function takeLogs(x: Reals, count: i32): void {
  for (let i = 0; i < count; i += 2) {
    const pair = x.pair(i);
    if (
      i64x2.all_true(
        v128.and(f64x2.gt(pair, constant(LEAST_ARGUMENT)), f64x2.lt(pair, constant(MOST_ARGUMENT))),
      )
    )
      x.setPair(i, inline.always(logOfPair(pair)));
    else for (let j = i; j < i + 2; j++) x[j] = Math.log(x[j]);
  }
}

/** Replaces each of an even number of entries by its exponential. */
export function exponentiate(x: Reals, count: i32): void {
  for (let i = 0; i < count; i += 2) {
    const pair = x.pair(i);
    if (i64x2.all_true(f64x2.lt(f64x2.abs(pair), constant(MOST_EXPONENT))))
      x.setPair(i, inline.always(expOfPair(pair)));
    else for (let j = i; j < i + 2; j++) x[j] = Math.exp(x[j]);
  }
}
