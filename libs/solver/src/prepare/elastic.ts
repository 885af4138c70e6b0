// The problem of violating a model's constraints as little as possible, and the part of a model that it blames.
import { matrixOrder, packedSize, type Cone } from '@coneyard/models';
import type { Model, Solution } from '../model/model.js';
import { copyOfReals, newInts, newReals } from '../sparse/allocate.js';
import { RowBuilder } from '../sparse/assemble.js';
import { NO_ROWS, type RowMatrix } from '../sparse/row-matrix.js';
import { largest } from '../sparse/vectors.js';

/** A multiplier below this share of the largest is on its way to zero. */
const VANISHING = 1e-7;

export interface Elastic {
  model: Model;
  /** The multipliers that hold the violation up, by item of the original. Undefined if all do. */
  bindingOf(solution: Solution): Float64Array | undefined;
}

/** A matrix's last k columns take packedSize(k) entries, and begin on the diagonal. */
const isOnDiagonal = (dim: number, offset: number): boolean =>
  packedSize(matrixOrder(dim - offset)) === dim - offset;

/** Entry `offset` of a direction into the cone's interior. */
function inward({ type, dim, alpha }: Cone, offset: number): number {
  if (type === 'quadratic') return Number(offset === 0);
  if (type === 'rotated_quadratic') return Number(offset < 2);
  if (type === 'semidefinite') return Number(isOnDiagonal(dim, offset));
  if (type.endsWith('exponential')) return offset < 2 ? 1 : -1;
  return Number(offset < (alpha?.length ?? dim - 1));
}

const isLinear = ({ type }: Cone): boolean => ['zero', 'free', 'nonnegative', 'nonpositive'].includes(type);

function forEachConeOf(model: Model, visit: (cone: Cone, begin: number, end: number) => void): void {
  let item = model.firstConicItem;
  for (const cone of model.cones) visit(cone, item, (item += cone.dim));
}

/** The largest coefficient in the rows of these items. It is 1 for a variable, and for rows that are empty. */
export function largestEntry({ variableCount, rows }: Model, begin: number, end = begin + 1): number {
  if (begin < variableCount) return 1;
  return largest(rows.values, rows.start[begin - variableCount], rows.start[end - variableCount]) || 1;
}

/** Renumbers the matrix's columns so that none is empty, and returns how many are left. */
function dropEmptyColumns({ index }: RowMatrix, columnCount: number): number {
  const place = newInts(columnCount);
  for (let k = 0; k < index.length; k++) place[index[k]] = 1;
  let kept = 0;
  for (let j = 0; j < columnCount; j++) if (place[j]) place[j] = kept++;
  for (let k = 0; k < index.length; k++) index[k] = place[index[k]];
  return kept;
}

/** The model without the bounds and nonlinear cones whose multipliers in y are zero. */
export function restrictTo(model: Model, y: Float64Array): Model {
  const [lower, upper] = [copyOfReals(model.lower), copyOfReals(model.upper)];
  for (let item = 0; item < model.firstConicItem; item++) {
    if (y[item] === 0) [lower[item], upper[item]] = [-Infinity, Infinity];
  }
  const cones: Cone[] = [];
  forEachConeOf(model, (cone, begin, end) => {
    if (!isLinear(cone)) cones.push(largest(y, begin, end) > 0 ? cone : { type: 'free', dim: cone.dim });
    else
      for (let item = begin; item < end; item++) cones.push({ type: y[item] ? cone.type : 'free', dim: 1 });
  });
  return { ...model, lower, upper, cones };
}

/**
 * Minimise t, where each bound and cone that `certificate` uses is moved outward by t times its row's size.
 * Undefined if the certificate has too few parts to lose one.
 */
export function elasticOf(model: Model, certificate: Float64Array): Elastic | undefined {
  const { variableCount, firstConicItem, rows } = model;
  const builder = new RowBuilder(certificate.length, rows.index.length + variableCount + certificate.length);
  const [items, signs, sizes, lower]: number[][] = [[], [], [], []];
  const cones: Cone[] = [];
  const addRow = (item: number, sign: number, bound: number, size: number, give: number): void => {
    if (item < variableCount) builder.add(item, sign);
    else builder.addRow(rows, item - variableCount, sign);
    if (give !== 0) builder.add(variableCount, give * size);
    builder.endRow();
    items.push(item);
    signs.push(sign);
    sizes.push(size);
    lower.push(sign * bound);
  };
  const addLinear = (item: number): void => {
    const sign = Math.sign(certificate[item]);
    const bound = sign > 0 || item >= firstConicItem ? model.lower[item] : model.upper[item];
    if (sign !== 0 && Number.isFinite(bound)) addRow(item, sign, bound, largestEntry(model, item), 1);
  };
  for (let item = 0; item < firstConicItem; item++) addLinear(item);
  forEachConeOf(model, (cone, begin, end) => {
    if (isLinear(cone)) for (let item = begin; item < end; item++) addLinear(item);
  });
  const linearCount = items.length;
  forEachConeOf(model, (cone, begin, end) => {
    if (isLinear(cone) || largest(certificate, begin, end) === 0) return;
    const size = largestEntry(model, begin, end);
    for (let item = begin; item < end; item++)
      addRow(item, 1, model.lower[item], size, inward(cone, item - begin));
    cones.push(cone);
  });
  if (linearCount + cones.length <= 2) return undefined;

  const elasticRows = builder.finish();
  const columnCount = dropEmptyColumns(elasticRows, variableCount + 1);
  const linear = newReals(columnCount).fill(1, -1);
  const allLower = newReals(columnCount + lower.length).fill(-Infinity);
  allLower.set(lower, columnCount);
  return {
    model: {
      variableCount: columnCount,
      firstConicItem: columnCount + linearCount,
      sign: 1,
      linear,
      quadratic: NO_ROWS,
      constant: 0,
      rows: elasticRows,
      lower: allLower,
      upper: newReals(allLower.length).fill(Infinity),
      cones,
    },
    bindingOf({ y }) {
      const weightOf = (row: number): number => Math.abs(sizes[row] * y[columnCount + row]);
      const least = VANISHING * items.reduce((most, _, row) => Math.max(most, weightOf(row)), 0);
      const binding = newReals(certificate.length);
      let [row, hasNarrowed] = [0, false];
      for (let part = 0; part < linearCount + cones.length; part++) {
        const [begin, end] = [row, row + (part < linearCount ? 1 : cones[part - linearCount].dim)];
        while (row < end && weightOf(row) < least) row++;
        if (row === end) hasNarrowed = true;
        else for (row = begin; row < end; row++) binding[items[row]] = signs[row] * y[columnCount + row];
      }
      return hasNarrowed ? binding : undefined;
    },
  };
}
