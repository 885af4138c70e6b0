// Reads JSON's numbers straight from UTF-8 into an array, to the same doubles that JSON.parse gives.

const [PLUS, COMMA, MINUS, POINT, ZERO, LOWER_E] = [...'+,-.0e'].map((character) => character.charCodeAt(0));
const LOWER_CASE_BIT = 0x20;
/** Those that a double holds exactly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
/** Below this, a whole number can take one more digit and stay exact. */
const ROOMY = 9e14;
const MOST_TAIL_DIGITS = 5;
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

/** The double nearest to (head shift + tail) / divisor, or NaN if that lies too near a tie to tell. */
function longQuotient(head: number, shift: number, tail: number, divisor: number): number {
  const high = head * shift;
  const quotient = high / divisor;
  const remainder = high - quotient * divisor - productError(quotient, divisor);
  const correction = (remainder + (productError(head, shift) + tail)) / divisor;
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
    const isNegative = bytes[at] === MINUS;
    if (isNegative) at++;
    const start = at;
    if (!isDigit(bytes[at]) || (bytes[at] === ZERO && isDigit(bytes[at + 1]))) return -1;

    // The digits make the whole number head 10^tailDigits + tail.
    let head = 0;
    let tail = 0;
    let tailDigits = 0;
    let point = -1;
    let byte: number;
    for (; ; at++) {
      byte = bytes[at];
      if (isDigit(byte)) {
        if (head < ROOMY) head = 10 * head + (byte - ZERO);
        else if (++tailDigits <= MOST_TAIL_DIGITS) tail = 10 * tail + (byte - ZERO);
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
    if (decimals >= 0 && decimals < POWERS_OF_TEN.length && tailDigits <= MOST_TAIL_DIGITS) {
      // Two exact numbers have a correctly rounded quotient.
      if (tailDigits === 0) size = head / POWERS_OF_TEN[decimals];
      else size = longQuotient(head, POWERS_OF_TEN[tailDigits], tail, POWERS_OF_TEN[decimals]);
    }
    if (Number.isNaN(size)) size = Number(bytes.toString('latin1', start, at));
    if (size === Infinity) return -1;
    out[k] = isNegative ? -size : size;
    if (bytes[at] <= 0x20) at = skipSpace(bytes, at);
  }
  return at;
}
