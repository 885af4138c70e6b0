/** Three numbers, one for each entry of a small cone. */
export type Triple = [number, number, number];

/** Entries below this share of their typical size count as that much, which bounds a tangent's coefficients. */
const LEAST_SHARE = 1e-7;
const LARGEST_EXPONENT = 50;
const BISECTIONS = 40;

/** The root of an increasing function, or the nearer end. */
function bisect(f: (t: number) => number, low: number, high: number): number {
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    if (f(middle) < 0) low = middle;
    else high = middle;
  }
  return high;
}

/** |c| <= alpha r^(1 - alpha) a + (1 - alpha) r^(-alpha) b holds in the cone for any r > 0, and is tight at b = r a. */
export function powerTangent(alpha: number, ratio: number, sign: number): Triple {
  const slope = alpha === 1 / 2 ? Math.sqrt(ratio) : ratio ** (1 - alpha);
  return [alpha * slope, ((1 - alpha) * slope) / ratio, -sign];
}

/** a >= exp(r) (c + (1 - r) b) holds in the cone for any r, and is tight at c = r b. */
export function exponentialTangent(r: number): Triple {
  return [Math.exp(-r), r - 1, -1];
}

export function isOutside(alpha: number | undefined, a: number, b: number, c: number): boolean {
  if (alpha === undefined) return b > 0 && a > 0 ? c > b * Math.log(a / b) : c > 0 || b > 0;
  if (a <= 0 || b <= 0) return c !== 0;
  return alpha === 1 / 2 ? a * b < c * c : a ** alpha * b ** (1 - alpha) < Math.abs(c);
}

/**
 * The plane that touches the cone where a point reaches the boundary by moving each entry in proportion to its
 * `mobility`. That is 0 for a constant, and otherwise the entry's typical size.
 */
export function tangentNear(alpha: number | undefined, point: Triple, mobility: Triple): Triple {
  const a = Math.max(point[0], LEAST_SHARE * mobility[0]);
  const b = Math.max(point[1], LEAST_SHARE * mobility[1]);
  const c = point[2];
  if (alpha === undefined) {
    if (mobility[0] === 0) return exponentialTangent(Math.log(a / b));
    const imbalance = (r: number): number => (b * Math.exp(r) - a) * mobility[2] - (c - b * r) * mobility[0];
    return exponentialTangent(bisect(imbalance, -LARGEST_EXPONENT, LARGEST_EXPONENT));
  }
  const move = powerMove(alpha, a, b, Math.abs(c), mobility[0], mobility[1]);
  return powerTangent(alpha, (b + move * mobility[1]) / (a + move * mobility[0]), c < 0 ? -1 : 1);
}

/** The t >= 0 at which (a + t p)^alpha (b + t q)^(1 - alpha) reaches c. */
function powerMove(alpha: number, a: number, b: number, c: number, p: number, q: number): number {
  if ((p === 0 && q === 0) || !isOutside(alpha, a, b, c)) return 0;
  if (alpha === 1 / 2) {
    const [slope, shortfall] = [a * q + b * p, c * c - a * b];
    return (2 * shortfall) / (slope + Math.sqrt(slope * slope + 4 * p * q * shortfall));
  }
  const excess = (log: number): number =>
    alpha * Math.log(a + Math.exp(log) * p) + (1 - alpha) * Math.log(b + Math.exp(log) * q) - Math.log(c);
  return Math.exp(bisect(excess, -LARGEST_EXPONENT, LARGEST_EXPONENT));
}
