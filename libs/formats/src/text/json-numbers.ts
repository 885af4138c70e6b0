// Reads JSON's numbers straight from UTF-8 into an array, to the same doubles that JSON.parse gives.

const [PLUS, COMMA, MINUS, POINT, ZERO, LOWER_E] = [...'+,-.0e'].map((character) => character.charCodeAt(0));
const LOWER_CASE_BIT = 0x20;
/** Those that a double holds exactly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
/** A number's digits are gathered in two integers of nine digits each. Any longer number is left to `Number`. */
const LEAST_FULL_HEAD = 1e8;
const MOST_TAIL_DIGITS = 9;
const EXACT_BELOW = 2 ** 53;
const SPLITTER = 2 ** 27 + 1;
/** Far above the relative error of a quotient's correction. */
const DOUBT = 1e-9;

const isDigit = (byte: number): boolean => byte >= ZERO && byte <= ZERO + 9;

export function skipSpace(bytes: Uint8Array, at: number): number {
  while (bytes[at] === 0x20 || bytes[at] === 0x0a || bytes[at] === 0x0d || bytes[at] === 0x09) at++;
  return at;
}

/** ab - fl(ab), exactly, by Dekker's splitting. */
function productError(a: number, b: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** The double nearest to (major + minor) / divisor, or NaN if that lies too near a tie to tell. */
function nearestQuotient(major: number, minor: number, divisor: number): number {
  const sum = major + minor;
  const quotient = sum / divisor;
  if (sum < EXACT_BELOW) return quotient;
  const remainder = sum - quotient * divisor - productError(quotient, divisor);
  const correction = (remainder + (major - sum + minor)) / divisor;
  const margin = DOUBT * (Math.abs(correction) + Number.EPSILON * quotient);
  return quotient + (correction - margin) === quotient + (correction + margin) ? quotient + correction : NaN;
}

/**
 * Fills `out` from finite numbers with commas between them, and returns the place after them and any space. Returns -1
 * if there are too few, or if anything else comes first.
 */
export function readNumbers(bytes: Buffer, at: number, out: Float64Array): number {
  for (let k = 0; k < out.length; k++) {
    if (k > 0 && bytes[at++] !== COMMA) return -1;
    if (bytes[at] <= 0x20) at = skipSpace(bytes, at);
    // Without a branch, which half of the signs would mislead.
    const minuses = +(bytes[at] === MINUS);
    const start = (at += minuses);
    if (!isDigit(bytes[at]) || (bytes[at] === ZERO && isDigit(bytes[at + 1]))) return -1;

    // The digits make the whole number head 10^tailDigits + tail.
    let head = 0;
    let tail = 0;
    let tailDigits = 0;
    let point = -1;
    let byte: number;
    for (; ; at++) {
      byte = bytes[at];
      const digit = byte - ZERO;
      if (digit >>> 0 < 10) {
        if (head < LEAST_FULL_HEAD) head = (10 * head + digit) | 0;
        else if (++tailDigits <= MOST_TAIL_DIGITS) tail = (10 * tail + digit) | 0;
      } else if (byte === POINT && point < 0) point = at;
      else break;
    }
    if (point === at - 1) return -1;
    let decimals = point < 0 ? 0 : at - point - 1;

    if ((byte | LOWER_CASE_BIT) === LOWER_E) {
      const sign = bytes[++at];
      if (sign === PLUS || sign === MINUS) at++;
      if (!isDigit(bytes[at])) return -1;
      let exponent = 0;
      while (isDigit(bytes[at])) exponent = 10 * exponent + (bytes[at++] - ZERO);
      decimals += sign === MINUS ? exponent : -exponent;
    }

    let size = NaN;
    // The product is exact: 10^9 has only 21 bits before its zeros.
    if (decimals >= 0 && decimals < POWERS_OF_TEN.length && tailDigits <= MOST_TAIL_DIGITS)
      size = nearestQuotient(head * POWERS_OF_TEN[tailDigits], tail, POWERS_OF_TEN[decimals]);
    if (Number.isNaN(size)) size = Number(bytes.toString('latin1', start, at));
    if (size === Infinity) return -1;
    out[k] = (1 - 2 * minuses) * size;
    if (bytes[at] <= 0x20) at = skipSpace(bytes, at);
  }
  return at;
}
