// Double-double numbers (Dekker, 1971): a number is the sum of a vector's two lanes, which gives about 32 digits.
import { Ints, Pairs } from '../../arrays';

/** 2^27 + 1, which splits a double into halves whose products are exact. */
const SPLITTER: f64 = 134217729;

export function widen(value: f64): v128 {
  return f64x2(value, 0);
}

export function high(a: v128): f64 {
  return f64x2.extract_lane(a, 0);
}

function low(a: v128): f64 {
  return f64x2.extract_lane(a, 1);
}

/** Of each lane: its leading 26 bits. */
function head(a: v128): v128 {
  const spread = f64x2.mul(a, f64x2.splat(SPLITTER));
  return f64x2.sub(spread, f64x2.sub(spread, a));
}

/** sum + a b */
export function plusProduct(sum: v128, a: v128, b: v128): v128 {
  const both = f64x2(high(a), high(b));
  const heads = head(both);
  const tails = f64x2.sub(both, heads);
  const product = high(a) * high(b);
  const rounding =
    high(heads) * low(heads) -
    product +
    high(heads) * low(tails) +
    high(tails) * low(heads) +
    high(tails) * low(tails);
  const total = high(sum) + product;
  const added = total - high(sum);
  const lost = high(sum) - (total - added) + (product - added);
  const rest = lost + (rounding + low(sum) + (high(a) * low(b) + low(a) * high(b)));
  const leading = total + rest;
  return f64x2(leading, rest - (leading - total));
}

export function plus(a: v128, b: v128): v128 {
  return plusProduct(a, b, widen(1));
}

export function quotient(a: v128, b: v128): v128 {
  const guess = widen(high(a) / high(b));
  return plus(guess, widen(high(plusProduct(a, f64x2.neg(guess), b)) / high(b)));
}

/** sums[rows[k]] += multiple * column[k]. The same steps as `plusProduct`, for two entries at a time. */
export function addMultiple(sums: Pairs, rows: Ints, column: Pairs, count: i32, multiple: v128): void {
  const b = f64x2.splat(high(multiple));
  const bLow = f64x2.splat(low(multiple));
  const bHead = head(b);
  const bTail = f64x2.sub(b, bHead);
  let k = 0;
  for (; k + 1 < count; k += 2) {
    const first = sums[rows[k]];
    const second = sums[rows[k + 1]];
    const sum = v128.shuffle<f64>(first, second, 0, 2);
    const a = v128.shuffle<f64>(column[k], column[k + 1], 0, 2);
    const aLow = v128.shuffle<f64>(column[k], column[k + 1], 1, 3);
    const aHead = inline.always(head(a));
    const aTail = f64x2.sub(a, aHead);
    const product = f64x2.mul(a, b);
    let rest = f64x2.add(f64x2.sub(f64x2.mul(aHead, bHead), product), f64x2.mul(aHead, bTail));
    rest = f64x2.add(f64x2.add(rest, f64x2.mul(aTail, bHead)), f64x2.mul(aTail, bTail));
    rest = f64x2.add(rest, f64x2.add(f64x2.mul(a, bLow), f64x2.mul(aLow, b)));
    const total = f64x2.add(sum, product);
    const added = f64x2.sub(total, sum);
    const lost = f64x2.add(f64x2.sub(sum, f64x2.sub(total, added)), f64x2.sub(product, added));
    rest = f64x2.add(f64x2.add(rest, v128.shuffle<f64>(first, second, 1, 3)), lost);
    const leading = f64x2.add(total, rest);
    rest = f64x2.sub(rest, f64x2.sub(leading, total));
    sums[rows[k]] = v128.shuffle<f64>(leading, rest, 0, 2);
    sums[rows[k + 1]] = v128.shuffle<f64>(leading, rest, 1, 3);
  }
  if (k < count) sums[rows[k]] = plusProduct(sums[rows[k]], column[k], multiple);
}

export function pairsFrom(pairs: Pairs, index: i32): Pairs {
  return changetype<Pairs>(changetype<usize>(pairs) + (usize(index) << 4));
}
