import { at } from '../memory/workspace.js';
import type { Embedding } from './embedding.js';
import type { Progress } from './progress.js';
import { TERMINATION } from './thresholds.js';

/** How accurate a point near an optimum is, row by row on the equilibrated data. */
export interface Accuracy {
  /** Each residual over 1 plus its own terms, and the gap. This must be small for a claim. */
  error: number;
  /** The residuals alone, with the smallest number in the data in the place of the 1. */
  strictResidual: number;
  /** The same, with the gap relative to the objective even where that is small. This is what the method aims at. */
  strictError: number;
  /** mu over the product of the smallest row and the smallest column: how well the smallest part is solved. */
  finestGap: number;
  /** The gap, or the rounding that hides it, over the objective alone, unless that may be zero. */
  relativeGap: number;
}

/** The least size of an equation that has a constant. Such an equation cannot vanish as mu does. */
function leastSize({ kernels, data, sizes, point }: Embedding, begin: number, end: number): number {
  return kernels.leastMarked(
    at(sizes.ofEquations, begin),
    data.hasConstant + 4 * begin,
    point.tau,
    end - begin,
  );
}

/** How far the rounding of the rows' terms can move the scaled objective. */
function roundingOfObjective({ kernels, data, point, sizes }: Embedding): number {
  const sum = kernels.weighMagnitudes(point.z, at(sizes.ofEquations, data.columnCount), data.rowCount);
  return (Number.EPSILON * sum) / (point.tau * point.tau);
}

export function measureAccuracy(embedding: Embedding, progress: Progress): Accuracy {
  const { data, point, mu } = embedding;
  const { tau } = point;
  embedding.measureTerms();
  const column = leastSize(embedding, 0, data.columnCount);
  const row = leastSize(embedding, data.columnCount, embedding.sideLength);
  const strictResidual = Math.max(embedding.dualShare(column), embedding.primalShare(row));
  const error = Math.max(embedding.dualShare(tau), embedding.primalShare(tau), progress.gap);

  const { objectiveSize: size, objectiveUnit: unit, objectiveTerms, distance } = progress;
  const blur = Math.max(distance, roundingOfObjective(embedding) * progress.objectiveScale);
  // An objective that may be zero has no digits to keep; one that stands clear of the gap has, however small it is.
  const finest = Math.min(column, row) / tau;
  const isClear = size > TERMINATION.clearOfZero * blur;
  const nearZero = isClear ? 0 : Math.min(TERMINATION.smallestObjective, finest * finest) * unit;
  const floor = Math.max(TERMINATION.smallestObjective * objectiveTerms, nearZero);
  const strictGap = distance / Math.max(size + Math.min(unit, TERMINATION.smallObjectiveSlack * size), floor);
  const finestGap = mu / (column * row);
  const relativeGap = isClear
    ? blur / Math.max(size, floor)
    : distance / Math.max(floor, TERMINATION.smallestObjective * unit);
  return {
    error,
    strictResidual,
    strictError: Math.max(error, strictResidual, strictGap),
    finestGap,
    relativeGap,
  };
}
