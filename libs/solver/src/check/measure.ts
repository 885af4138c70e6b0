// How nearly a solution is optimal, measured on the user's own data. Nothing here knows how it was found.
//
// Each bound, constraint, cone entry and column is judged against its own terms: error / (1 + sum of |terms|).
// So a large number elsewhere hides nothing. Where terms cancel, their sum counts for no more than the largest
// value in the problem.
import { at, type Workspace } from '../memory/workspace.js';
import { withRecord, type Model, type Solution } from '../model/model.js';
import { coneError } from './cone-error.js';
import { tangentError } from './tangent-error.js';

/** Cones that are missed by less than this, whatever their terms, are not measured again against their offsets. */
const LEAST_CONE_MISS = 1e-6;

export interface OptimalityErrors {
  primal: number;
  dual: number;
  gap: number;
  /** As minimised, without the constant. */
  primalValue: number;
  dualValue: number;
  /** The worst errors relative to a bound or a cost alone. They are large where terms that cancel have swamped it. */
  boundMiss: number;
  costMiss: number;
}

interface PrimalMeasure {
  error: number;
  /** By item, in the workspace. */
  values: Float64Array;
  units: Float64Array;
  /** About the most by which a cone is missed, with no allowance for its terms. */
  coneMiss: number;
}

/** `xAt` is the address of x in the workspace. */
function measurePrimal(
  workspace: Workspace,
  record: number,
  model: Model,
  x: Float64Array,
  xAt: number,
): PrimalMeasure {
  const { kernels } = workspace;
  const { cones, firstConicItem, lower } = model;
  const [values, units] = [workspace.bareReals(lower.length), workspace.bareReals(lower.length)];
  kernels.itemSums(record, xAt, 1, at(values, 0), at(units, 0));
  const ceiling = kernels.largest(at(values, 0), values.length);
  const linear = kernels.linearError(record, at(values, 0), at(units, 0), ceiling);
  if (cones.length === 0) return { error: linear, values, units, coneMiss: 0 };
  const conic = coneError(cones, 'primal', values, units, firstConicItem);
  const error = Math.max(linear, conic, tangentError(model, x, values));
  return { error, values, units, coneMiss: conic * ceiling };
}

/** Overwrites the units. */
function boundMissOf(
  { kernels }: Workspace,
  record: number,
  { cones, firstConicItem, lower }: Model,
  { values, units, coneMiss }: PrimalMeasure,
): number {
  const linear = kernels.missOfBounds(record, at(values, 0));
  if (!(coneMiss > LEAST_CONE_MISS)) return linear;
  for (let item = firstConicItem; item < lower.length; item++)
    if (lower[item] !== 0) units[item] = Math.min(units[item], 1 + Math.abs(lower[item]));
  return Math.max(linear, coneError(cones, 'primal', values, units, firstConicItem));
}

/** The worst relative violation of a bound, constraint or cone. */
export function primalError(model: Model, x: Float64Array): number {
  return withRecord(
    model,
    (workspace, record) => measurePrimal(workspace, record, model, x, workspace.placed(x)).error,
  );
}

function dualConeError(workspace: Workspace, { cones, firstConicItem }: Model, y: Float64Array): number {
  if (cones.length === 0) return 0;
  const units = workspace.bareReals(y.length);
  for (let item = firstConicItem; item < y.length; item++) units[item] = 1 + Math.abs(y[item]);
  return coneError(cones, 'dual', y, units, firstConicItem);
}

export function measureOptimality(model: Model, solution: Solution): OptimalityErrors {
  return withRecord(model, (workspace, record) => {
    const { kernels } = workspace;
    const count = model.variableCount;
    const [x, y, linear] = [
      workspace.placed(solution.x),
      workspace.placed(solution.y),
      workspace.placed(model.linear),
    ];
    const [pull, pullSizes] = [workspace.bareReals(count + 1), workspace.bareReals(count + 1)];
    const [bend, bendSizes] = [workspace.allocate(8 * count), workspace.allocate(8 * count)];
    kernels.dualSums(record, y, at(pull, 0), at(pullSizes, 0));
    kernels.quadraticSums(record, x, bend, bendSizes);
    const [support, unsupported] = [pull[count], pullSizes[count]];
    const ceiling = Math.max(
      kernels.largest(y, solution.y.length),
      kernels.largest(linear, count),
      kernels.largest(bend, count),
      kernels.largest(at(pull, 0), count) / 3,
    );
    const dual = Math.max(
      kernels.stationarityError(record, bend, bendSizes, at(pull, 0), at(pullSizes, 0), ceiling),
      unsupported / (1 + ceiling),
      dualConeError(workspace, model, solution.y),
    );
    const quadraticValue = kernels.dot(x, bend, count) / 2;
    const primalValue = kernels.dot(linear, x, count) + quadraticValue;
    const dualValue = support - quadraticValue;
    const gap = Math.abs(primalValue - dualValue) / (1 + Math.abs(primalValue));
    const costMiss = kernels.missOfCosts(record, bend, at(pull, 0));
    const primal = measurePrimal(workspace, record, model, solution.x, x);
    const boundMiss = boundMissOf(workspace, record, model, primal);
    return { primal: primal.error, dual, gap, primalValue, dualValue, boundMiss, costMiss };
  });
}
