import { totalDim, type Bounds, type Cone, type Problem } from '@coneyard/models';
import { at, Workspace } from '../memory/workspace.js';
import { copyOfReals } from '../sparse/allocate.js';
import { mostEntriesOf } from '../sparse/deferred-matrix.js';
import { copyOfMatrix, rowsRecord, stackBlocks } from '../sparse/kernel-matrix.js';
import { detached, NO_ROWS, type RowMatrix } from '../sparse/row-matrix.js';

/**
 * The user's problem in typed arrays, as a minimisation. Its "items" are the variables, then the constraints,
 * then the conic rows; each has a value, bounds and a multiplier.
 */
export interface Model {
  variableCount: number;
  /** The number of variables and constraints. */
  firstConicItem: number;
  /** -1 if the user maximises. */
  sign: number;
  linear: Float64Array;
  /** The lower triangle. */
  quadratic: RowMatrix;
  constant: number;
  /** A above F. */
  rows: RowMatrix;
  /** By item. A conic row has -g as its lower bound: the cone holds the value less that. */
  lower: Float64Array;
  upper: Float64Array;
  cones: Cone[];
  /** Absent if its arrays are in JavaScript's own memory. A model that is made from another inherits this. */
  home?: Home;
}

/** Where a model was built. It lasts as long as its arrays are kept there. */
interface Home {
  workspace: Workspace;
  model: Model;
  record: number;
}

/** x and the items' multipliers. In a ray, the side that proves nothing is zero. */
export interface Solution {
  x: Float64Array;
  y: Float64Array;
}

/** A dual ray, y, proves infeasibility; a primal one, x, proves unboundedness. */
export type RaySide = 'dual' | 'primal';

function placeBounds(bounds: Bounds | undefined, first: number, target: Float64Array): void {
  if (!bounds) return;
  for (let i = 0; i < bounds.length; i++) {
    const bound = bounds[i];
    if (bound !== null) target[first + i] = bound;
  }
}

export function quadraticIn(workspace: Workspace, { objective, variables }: Problem): RowMatrix {
  if (mostEntriesOf(objective.quadratic) === 0) return NO_ROWS;
  const sign = objective.sense === 'maximize' ? -1 : 1;
  return stackBlocks(workspace, [{ matrix: objective.quadratic, rowCount: variables.count }], sign);
}

/** The model in the kernels' memory, where they can work on it with no copy. */
export function modelIn(
  workspace: Workspace,
  problem: Problem,
  quadratic = quadraticIn(workspace, problem),
): Model {
  const { objective, variables, constraints, conic } = problem;
  const variableCount = variables.count;
  const firstConicItem = variableCount + (constraints?.count ?? 0);
  const conicCount = totalDim(conic?.cones);
  const lower = workspace.bareReals(firstConicItem + conicCount);
  const upper = workspace.bareReals(lower.length);
  workspace.kernels.fill(at(lower, 0), -Infinity, firstConicItem);
  workspace.kernels.fill(at(upper, 0), Infinity, upper.length);
  placeBounds(variables.lower, 0, lower);
  placeBounds(variables.upper, 0, upper);
  placeBounds(constraints?.lower, variableCount, lower);
  placeBounds(constraints?.upper, variableCount, upper);
  if (conic?.offset) lower.set(conic.offset, firstConicItem);
  else lower.fill(0, firstConicItem);
  workspace.kernels.scale(at(lower, firstConicItem), -1, at(lower, firstConicItem), conicCount);
  const sign = objective.sense === 'maximize' ? -1 : 1;
  const linear = workspace.copyOfReals(objective.linear);
  workspace.kernels.scale(at(linear, 0), sign, at(linear, 0), variableCount);
  const model: Model = {
    variableCount,
    firstConicItem,
    sign,
    linear,
    quadratic,
    constant: sign * (objective.constant ?? 0),
    rows: stackBlocks(workspace, [
      { matrix: constraints?.matrix, rowCount: constraints?.count ?? 0 },
      { matrix: conic?.matrix, rowCount: conicCount },
    ]),
    lower,
    upper,
    cones: conic?.cones ?? [],
    home: undefined,
  };
  model.home = { workspace, model, record: modelRecord(workspace, model) };
  return model;
}

/** A model that needs no workspace. */
export function modelOf(problem: Problem): Model {
  return Workspace.lend((workspace) => {
    const model = modelIn(workspace, problem);
    const [linear, lower, upper] = [model.linear, model.lower, model.upper].map(copyOfReals);
    const [quadratic, rows] = [model.quadratic, model.rows].map(detached);
    return { ...model, linear, lower, upper, quadratic, rows, home: undefined };
  });
}

/** The kernels' record of a model. What lies elsewhere is copied. */
export function modelRecord(workspace: Workspace, model: Model): number {
  if (model.home?.model === model && model.home.workspace === workspace) return model.home.record;
  const vector = (v: Float64Array): number => (workspace.holds(v) ? v.byteOffset : workspace.placed(v));
  const matrix = (m: RowMatrix): number =>
    rowsRecord(workspace, workspace.holds(m.values) ? m : copyOfMatrix(workspace, m));
  return workspace.kernels.newModel(
    model.variableCount,
    model.firstConicItem,
    vector(model.linear),
    matrix(model.quadratic),
    matrix(model.rows),
    vector(model.lower),
    vector(model.upper),
  );
}

/** Lends the model's record, and the workspace that has it, to work whose vectors are needed no longer than it lasts. */
export function withRecord<T>(model: Model, work: (workspace: Workspace, record: number) => T): T {
  return Workspace.lend((workspace) => work(workspace, modelRecord(workspace, model)), model.home?.workspace);
}

/** The bound that an item's multiplier leans on: infinite if the multiplier has the wrong sign. */
export function boundUnder(
  { firstConicItem, lower, upper }: Model,
  item: number,
  multiplier: number,
): number {
  return item >= firstConicItem || multiplier > 0 ? lower[item] : upper[item];
}
