// What the three-dimensional nonsymmetric cones share: the primal-dual scaling and third-order corrector of
// Dahl and Andersen (2022), written for the dual cone's barrier F, whose parameter is 3.
//
// A barrier class C has a record for each cone, which has been moved to the interior point (s, z), and these methods:
//   dualShadow(z, out)        -grad F(z)
//   solveHessian(z, v, out)   inverse(hess F(z)) v
//   curvature(z, a, b, out)   -F'''(z)[a, b] / 2
//   tangent(z, out)           any nonzero vector orthogonal to z
//   keepsPrimal(s, ds, t), keepsDual(z, dz, t)   whether the point moved by t is interior
import { Reals } from '../arrays';
import { CONE_VECTORS } from '../fixed-memory';

/** Closer to the central path than this, the two secant equations are one and their difference is noise. */
const CENTRAL_DISTANCE: f64 = 1e-8;
const THIRD: f64 = 1.0 / 3;
const ROUNDING: f64 = 64 * f64.EPSILON;
/** Relative width to which the longest step is bracketed. */
const STEP_PRECISION: f64 = 1e-3;
const SHORTEST_STEP: f64 = 1e-30;

const SLACK_GAP = changetype<Reals>(CONE_VECTORS);
const DUAL_GAP = changetype<Reals>(CONE_VECTORS + 24);
const AXIS = changetype<Reals>(CONE_VECTORS + 48);
const SOLVED = changetype<Reals>(CONE_VECTORS + 72);

function dot3(a: Reals, b: Reals): f64 {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function set3(out: Reals, first: f64, second: f64, third: f64): void {
  out[0] = first;
  out[1] = second;
  out[2] = third;
}

export function barrierAt<C>(records: usize, k: i32): C {
  return changetype<C>(records + usize(k) * offsetof<C>());
}

/** Turns each cone's [s'z, p'd, a' inverse(hess F) a | p | a] into the rows of H's root. False if one is not finite. */
function weighRoots(count: i32, allS: Reals, roots: Reals): bool {
  for (let k = 0; k < count; k++) {
    const s = allS.from(3 * k);
    const root = roots.from(9 * k);
    const weights = f64x2.div(f64x2.splat(1), f64x2.sqrt(root.pair(0)));
    const axisWeight = sqrt((root[0] * THIRD) / root[2]);
    if (!isFinite(f64x2.extract_lane(weights, 1) + axisWeight)) return false;
    const gap2 = root[5];
    root.setPair(0, f64x2.mul(weights, f64x2(s[0], root[3])));
    root[2] = axisWeight * root[6];
    root.setPair(3, f64x2.mul(weights, f64x2(s[1], root[4])));
    root[5] = axisWeight * root[7];
    root.setPair(6, f64x2.mul(weights, f64x2(s[2], gap2)));
    root[8] *= axisWeight;
  }
  return true;
}

/**
 * H maps z to s and the primal shadow to the dual shadow, and agrees with mu hess F(z) in the one direction
 * left:  H = s s' / s'z + p p' / p'd + mu a a' / (a' inverse(hess F) a),  where p and d are the gaps between
 * s, z and mu times the shadows, and a = z x d. A cone's nine `roots` begin with its primal shadow, the point whose
 * dual shadow is s, and receive the three vectors, row by row.
 *
 * Returns 0 if a point is not interior, and otherwise the least 3 / (dual shadow . primal shadow): the harmonic
 * mean of a cone's complementarity products, which is mu on the central path and falls to 0 at the boundary.
 */
export function scaleCones<C>(count: i32, records: usize, allS: Reals, allZ: Reals, roots: Reals): f64 {
  let mostShadowProduct: f64 = 0;
  for (let k = 0; k < count; k++) {
    const barrier = barrierAt<C>(records, k);
    const s = allS.from(3 * k);
    const z = allZ.from(3 * k);
    const root = roots.from(9 * k);
    const product = dot3(s, z);
    if (!(product > 0)) return 0;
    const mu = product * THIRD;
    inline.always(barrier.dualShadow(z, SLACK_GAP));
    const shadowProduct = dot3(SLACK_GAP, root);
    if (!(shadowProduct > 0)) return 0;
    if (shadowProduct > mostShadowProduct) mostShadowProduct = shadowProduct;
    set3(SLACK_GAP, s[0] - mu * SLACK_GAP[0], s[1] - mu * SLACK_GAP[1], s[2] - mu * SLACK_GAP[2]);
    set3(DUAL_GAP, z[0] - mu * root[0], z[1] - mu * root[1], z[2] - mu * root[2]);
    let gapProduct = dot3(SLACK_GAP, DUAL_GAP);
    const noise = ROUNDING * (abs(s[0] * z[0]) + abs(s[1] * z[1]) + abs(s[2] * z[2]));
    if (!(gapProduct > CENTRAL_DISTANCE * product + noise)) {
      barrier.tangent(z, SLACK_GAP);
      barrier.solveHessian(z, SLACK_GAP, DUAL_GAP);
      gapProduct = dot3(SLACK_GAP, DUAL_GAP) / mu;
    }
    // Near the boundary d is almost parallel to z; taking that part out first keeps the cross product's digits.
    const along = DUAL_GAP[0] / z[0];
    const d1 = DUAL_GAP[1] - along * z[1];
    const d2 = DUAL_GAP[2] - along * z[2];
    set3(root, product, gapProduct, 0);
    set3(root.from(3), SLACK_GAP[0], SLACK_GAP[1], SLACK_GAP[2]);
    set3(root.from(6), z[1] * d2 - z[2] * d1, -z[0] * d2, z[0] * d1);
  }
  // Separate passes, because the processor overlaps the cones of a short loop, and not those of a long one.
  for (let k = 0; k < count; k++) {
    const axis = roots.from(9 * k + 6);
    inline.always(barrierAt<C>(records, k).solveHessian(allZ.from(3 * k), axis, SOLVED));
    roots[9 * k + 2] = dot3(axis, SOLVED);
  }
  if (!weighRoots(count, allS, roots)) return 0;
  return 3 / mostShadowProduct;
}

/** offset = s - target * dualShadow - weight * F'''(z)[dz, inverse(hess F) ds] / 2 */
export function offsetCones<C>(
  count: i32,
  records: usize,
  s: Reals,
  allZ: Reals,
  ds: Reals,
  dz: Reals,
  target: f64,
  weight: f64,
  offset: Reals,
): void {
  for (let k = 0; k < count; k++) {
    const barrier = barrierAt<C>(records, k);
    const z = allZ.from(3 * k);
    inline.always(barrier.solveHessian(z, ds.from(3 * k), SOLVED));
    inline.always(barrier.curvature(z, dz.from(3 * k), SOLVED, AXIS));
    inline.always(barrier.dualShadow(z, SLACK_GAP));
    const own = s.from(3 * k);
    set3(
      offset.from(3 * k),
      own[0] - target * SLACK_GAP[0] + weight * AXIS[0],
      own[1] - target * SLACK_GAP[1] + weight * AXIS[1],
      own[2] - target * SLACK_GAP[2] + weight * AXIS[2],
    );
  }
}

/** The longest step, up to `limit`, that keeps v interior: every s, or every z. */
export function stepCones<C>(
  count: i32,
  records: usize,
  isDual: bool,
  allV: Reals,
  allDv: Reals,
  limit: f64,
): f64 {
  for (let k = 0; k < count; k++) {
    const barrier = barrierAt<C>(records, k);
    const v = allV.from(3 * k);
    const dv = allDv.from(3 * k);
    // The first length that is tried is the limit itself, which most cones allow.
    let inside: f64 = 0;
    let outside = limit;
    let length = limit;
    do {
      if (isDual ? barrier.keepsDual(v, dv, length) : barrier.keepsPrimal(v, dv, length)) inside = length;
      else outside = length;
      length = (inside + outside) / 2;
    } while (outside - inside > STEP_PRECISION * outside && outside > SHORTEST_STEP);
    limit = inside;
  }
  return limit;
}
