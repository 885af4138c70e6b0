// Quadratic cones with Nesterov-Todd scaling: W z = inverse(W) s = lambda, and H = W^2 = eta^2 (2 w w' - J),
// where J = diag(1, -1, ..., -1) and w'Jw = 1. Cone k covers rows start[k] to start[k + 1].
import { Ints, Reals } from '../arrays';
import { pullIntoRange } from './centrality';

function tailDot(a: Reals, b: Reals, dim: i32): f64 {
  let sum: f64 = 0;
  for (let i = 1; i < dim; i++) sum += a[i] * b[i];
  return sum;
}

/** v'Jv, as a product so that it keeps its digits near the boundary. */
function determinant(v: Reals, dim: i32): f64 {
  const tail = sqrt(tailDot(v, v, dim));
  return (v[0] - tail) * (v[0] + tail);
}

/** out = factor * (W / eta) v when side is 1, and factor * inverse(W / eta) v when it is -1. */
function boost(w: Reals, v: Reals, dim: i32, side: f64, factor: f64, out: Reals): void {
  const along = side * tailDot(w, v, dim);
  const shift = side * (v[0] + along / (1 + w[0]));
  out[0] = factor * (w[0] * v[0] + along);
  for (let i = 1; i < dim; i++) out[i] = factor * (v[i] + shift * w[i]);
}

/** Overwrites a with the Jordan product a o b. */
function jordanProduct(a: Reals, b: Reals, dim: i32): void {
  const head = a[0] * b[0] + tailDot(a, b, dim);
  for (let i = 1; i < dim; i++) a[i] = a[0] * b[i] + b[0] * a[i];
  a[0] = head;
}

/** Overwrites v with the u that solves lambda o u = v. */
function jordanDivide(v: Reals, lambda: Reals, dim: i32): void {
  const head = (lambda[0] * v[0] - tailDot(lambda, v, dim)) / determinant(lambda, dim);
  const inverse = 1 / lambda[0];
  for (let i = 1; i < dim; i++) v[i] = (v[i] - head * lambda[i]) * inverse;
  v[0] = head;
}

/** Returns false if a point is not interior. */
export function quadraticScaling(
  count: i32,
  start: Ints,
  allS: Reals,
  allZ: Reals,
  allW: Reals,
  allLambda: Reals,
  eta: Reals,
): bool {
  for (let k = 0; k < count; k++) {
    const dim = start[k + 1] - start[k];
    const s = allS.from(start[k]);
    const z = allZ.from(start[k]);
    const w = allW.from(start[k]);
    const lambda = allLambda.from(start[k]);
    const sNorm = sqrt(determinant(s, dim));
    const zNorm = sqrt(determinant(z, dim));
    if (!(sNorm > 0 && zNorm > 0)) return false;
    const sScale = 1 / sNorm;
    const zScale = 1 / zNorm;
    const gamma = sqrt((1 + max(1, (s[0] * z[0] + tailDot(s, z, dim)) * sScale * zScale)) / 2);
    const size = sqrt(sNorm * zNorm);
    const share = size / (s[0] * sScale + z[0] * zScale + 2 * gamma);
    const sWeight = (gamma + z[0] * zScale) * sScale * share;
    const zWeight = (gamma + s[0] * sScale) * zScale * share;
    const half = 0.5 / gamma;
    for (let i = 1; i < dim; i++) {
      w[i] = (s[i] * sScale - z[i] * zScale) * half;
      lambda[i] = sWeight * s[i] + zWeight * z[i];
    }
    w[0] = sqrt(1 + tailDot(w, w, dim));
    lambda[0] = gamma * size;
    eta[k] = size * zScale;
  }
  return true;
}

/** Writes W, row by row, for cones of dimension 3. */
export function quadraticRoots(count: i32, allW: Reals, eta: Reals, roots: Reals): void {
  for (let k = 0; k < count; k++) {
    const w = allW.from(3 * k);
    const root = roots.from(9 * k);
    const bend = eta[k] / (1 + w[0]);
    for (let i = 0; i < 3; i++) {
      root[i] = eta[k] * w[i];
      root[3 * i] = root[i];
    }
    root[4] = eta[k] + bend * w[1] * w[1];
    root[5] = bend * w[1] * w[2];
    root[7] = root[5];
    root[8] = eta[k] + bend * w[2] * w[2];
  }
}

/**
 * Writes H = eta^2 I + u u' - v v', with u and v along the two eigenvectors whose eigenvalues are not eta^2:
 * they are eta^2 (w0 + |w1|)^2 and eta^2 / (w0 + |w1|)^2.
 */
export function quadraticExpansion(
  count: i32,
  start: Ints,
  allW: Reals,
  eta: Reals,
  scaling: Reals,
  u: Reals,
  v: Reals,
): void {
  for (let k = 0; k < count; k++) {
    const first = start[k];
    const dim = start[k + 1] - first;
    const w = allW.from(first);
    const tail = sqrt(tailDot(w, w, dim));
    const uHead = eta[k] * sqrt(tail * (w[0] + tail));
    const vHead = uHead / (w[0] + tail);
    const inverseTail = tail > 0 ? 1 / tail : 0;
    u[first] = uHead;
    v[first] = vHead;
    for (let i = 1; i < dim; i++) {
      u[first + i] = uHead * inverseTail * w[i];
      v[first + i] = -vHead * inverseTail * w[i];
    }
    for (let i = 0; i < dim; i++) scaling[first + i] = eta[k] * eta[k];
  }
}

/** s = -H z */
export function quadraticSlackStep(
  count: i32,
  start: Ints,
  allW: Reals,
  eta: Reals,
  allZ: Reals,
  allS: Reals,
): void {
  for (let k = 0; k < count; k++) {
    const dim = start[k + 1] - start[k];
    const w = allW.from(start[k]);
    const z = allZ.from(start[k]);
    const s = allS.from(start[k]);
    const along = 2 * (w[0] * z[0] + tailDot(w, z, dim));
    const factor = -eta[k] * eta[k];
    s[0] = factor * (along * w[0] - z[0]);
    for (let i = 1; i < dim; i++) s[i] = factor * (along * w[i] + z[i]);
  }
}

/** offset = s + W (lambda \ (weight (inverse(W) ds) o (W dz) - target e)) */
export function quadraticOffset(
  count: i32,
  start: Ints,
  allW: Reals,
  allLambda: Reals,
  eta: Reals,
  s: Reals,
  ds: Reals,
  dz: Reals,
  target: f64,
  weight: f64,
  offset: Reals,
  scratch: Reals,
): void {
  for (let k = 0; k < count; k++) {
    const first = start[k];
    const dim = start[k + 1] - first;
    const w = allW.from(first);
    const out = offset.from(first);
    boost(w, ds.from(first), dim, -1, weight, out);
    boost(w, dz.from(first), dim, 1, 1, scratch);
    jordanProduct(out, scratch, dim);
    out[0] -= target;
    jordanDivide(out, allLambda.from(first), dim);
    boost(w, out, dim, 1, eta[k], out);
    for (let i = 0; i < dim; i++) out[i] += s[first + i];
  }
}

/** Pulls both eigenvalues of the trial point's scaled complementarity product into [low, high]. */
export function quadraticRecentre(
  count: i32,
  start: Ints,
  allW: Reals,
  allLambda: Reals,
  eta: Reals,
  ds: Reals,
  dz: Reals,
  length: f64,
  low: f64,
  high: f64,
  offset: Reals,
  scratch: Reals,
): void {
  for (let k = 0; k < count; k++) {
    const first = start[k];
    const dim = start[k + 1] - first;
    const w = allW.from(first);
    const lambda = allLambda.from(first);
    const out = offset.from(first);
    boost(w, ds.from(first), dim, -1, length / eta[k], out);
    boost(w, dz.from(first), dim, 1, length * eta[k], scratch);
    for (let i = 0; i < dim; i++) {
      out[i] += lambda[i];
      scratch[i] += lambda[i];
    }
    jordanProduct(out, scratch, dim);
    const tail = sqrt(tailDot(out, out, dim));
    const upperPull = pullIntoRange(out[0] + tail, low, high);
    const lowerPull = pullIntoRange(out[0] - tail, low, high);
    const tailFactor = tail > 0 ? (upperPull - lowerPull) / (2 * tail) : 0;
    out[0] = (upperPull + lowerPull) / 2;
    for (let i = 1; i < dim; i++) out[i] *= tailFactor;
    if (upperPull === 0 && lowerPull === 0) continue;
    jordanDivide(out, lambda, dim);
    boost(w, out, dim, 1, -eta[k], out);
  }
}

/** The longest step, up to `limit`, that keeps every cone's v + step * dv inside. */
export function quadraticStep(count: i32, start: Ints, allV: Reals, allDv: Reals, limit: f64): f64 {
  for (let k = 0; k < count; k++) {
    const dim = start[k + 1] - start[k];
    const v = allV.from(start[k]);
    const dv = allDv.from(start[k]);
    const head = v[0] + limit * dv[0];
    let squares: f64 = 0;
    for (let i = 1; i < dim; i++) squares += (v[i] + limit * dv[i]) * (v[i] + limit * dv[i]);
    if (head > 0 && head * head > squares) continue;
    // Map v to the cone's axis; the step then ends at -1 / (the least eigenvalue of the mapped dv).
    const norm = sqrt(determinant(v, dim));
    const mappedHead = (v[0] * dv[0] - tailDot(v, dv, dim)) / norm;
    const shift = (mappedHead + dv[0]) / (v[0] + norm);
    squares = 0;
    for (let i = 1; i < dim; i++) squares += (dv[i] - shift * v[i]) * (dv[i] - shift * v[i]);
    const descent = sqrt(squares) - mappedHead;
    if (descent * limit > norm) limit = norm / descent;
  }
  return limit;
}
