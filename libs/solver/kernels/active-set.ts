// The loops of a guess at which inequalities are active. They are the first `count` rows.
import { Ints, Reals } from './arrays';
import { Rows } from './prepare/rows';

/** The entry that the step (ds, dz) shrinks more is on its way to zero; without a step, the smaller. Returns how many are active. */
export function guessActive(count: i32, s: Reals, z: Reals, ds: Reals, dz: Reals, isActive: Ints): i32 {
  const hasStep = changetype<usize>(ds) !== 0;
  let activeCount = 0;
  for (let i = 0; i < count; i++) {
    isActive[i] = i32(hasStep ? ds[i] * z[i] < dz[i] * s[i] : s[i] < z[i]);
    activeCount += isActive[i];
  }
  return activeCount;
}

/** H = s / z, divided by `stiffness` for an active row and multiplied by it for the others. */
export function stiffen(
  count: i32,
  s: Reals,
  z: Reals,
  isActive: Ints,
  stiffness: f64,
  scaling: Reals,
): void {
  for (let i = 0; i < count; i++) scaling[i] = (s[i] / z[i]) * (isActive[i] ? 1 / stiffness : stiffness);
}

/** Sets to zero the slacks of the rows that are marked, and puts the variables of those that are bounds on them. */
export function closeSlacks(
  count: i32,
  isClosed: Ints,
  boundCount: i32,
  A: Rows,
  b: Reals,
  tau: f64,
  x: Reals,
  s: Reals,
): void {
  for (let i = 0; i < count; i++) {
    if (!isClosed[i]) continue;
    s[i] = 0;
    if (i < boundCount) x[A.index[i]] = (b[i] * tau) / A.values[i];
  }
}

export function zeroInactive(count: i32, isActive: Ints, z: Reals): void {
  for (let i = 0; i < count; i++) z[i] = isActive[i] ? z[i] : 0;
}

/**
 * Changes the guess where a slack or a multiplier came out negative, and returns whether any did. An entry that is within
 * `vanished` of zero, as a share of its interior value, belongs to a degenerate pair, for which either guess is right.
 * Both kinds get z = 0, and are marked in `isClosed`.
 */
export function reviseActive(
  count: i32,
  s: Reals,
  z: Reals,
  interiorS: Reals,
  interiorZ: Reals,
  vanished: f64,
  isActive: Ints,
  isClosed: Ints,
): bool {
  let hasChanged = false;
  for (let i = 0; i < count; i++) {
    const share = isActive[i] ? z[i] / interiorZ[i] : s[i] / interiorS[i];
    isClosed[i] = i32(!(share >= vanished));
    if (!isClosed[i]) continue;
    z[i] = 0;
    if (share > -vanished) continue;
    isActive[i] ^= 1;
    hasChanged = true;
  }
  return hasChanged;
}
