// Each row of a matrix variable is d x[j] + s = b, for a column j of its own.
import { Ints, Reals } from '../arrays';

/** out = f[j] / d */
export function gatherOwned(out: Reals, f: Reals, columns: Ints, d: Reals, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = f[columns[i]] / d[i];
}

/** x[j] = (g - s) / d */
export function scatterOwned(x: Reals, g: Reals, s: Reals, columns: Ints, d: Reals, count: i32): void {
  for (let i = 0; i < count; i++) x[columns[i]] = (g[i] - s[i]) / d[i];
}
