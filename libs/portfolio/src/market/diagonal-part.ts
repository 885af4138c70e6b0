import { pivotedCholesky } from '@coneyard/solver/dense';
import { diagonalOf, filled, solveWith } from '../common/dense.js';
import { Covariance } from './covariance.js';

/** Beyond this many assets, finding a full matrix's diagonal part takes longer than the first solve. */
const MOST_ASSETS = 1000;
const BISECTIONS = 6;

/** A covariance as rest + diag(variances), where the rest is still semidefinite. */
export interface SplitCovariance {
  rest: Covariance;
  variances: number[];
}

const known = new WeakMap<Covariance, SplitCovariance | undefined>();

/** `undefined` if it has no diagonal part, as a singular matrix may not. */
export function diagonalPartOf(covariance: Covariance): SplitCovariance | undefined {
  if (!known.has(covariance)) known.set(covariance, split(covariance));
  return known.get(covariance);
}

function split(covariance: Covariance): SplitCovariance | undefined {
  const { size, specific, loadings } = covariance;
  if (specific?.some((variance) => variance > 0))
    return { rest: covariance.withoutSpecific(), variances: specific };
  if (loadings || size > MOST_ASSETS) return undefined;
  const core = covariance.multipliedOut();
  const factor = pivotedCholesky(core);
  if (!factor || factor.root.rows < size) return undefined;

  // What the other assets leave unexplained of each one's variance. The largest share of it that fits is taken.
  const whole = diagonalOf(core);
  const unexplained = whole.map((_, i) => 1 / solveWith(factor, filled(size, 0).with(i, 1))[i]);
  const takeOut = (share: number): void =>
    whole.forEach((variance, i) => (core.values[i * size + i] = variance - share * unexplained[i]));
  let [low, high] = [0, 1];
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    takeOut(middle);
    if (pivotedCholesky(core)?.root.rows === size) low = middle;
    else high = middle;
  }
  if (low === 0) return undefined;
  takeOut(low);
  return { rest: new Covariance(size, { core }), variances: unexplained.map((variance) => low * variance) };
}
