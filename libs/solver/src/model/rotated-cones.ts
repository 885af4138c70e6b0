// Modelling languages write x'x <= t as the quadratic cone (1 + t, 1 - t, 2x), which loses the 1 once t is large,
// and t once it is small. Where a cone's first row h and another row r cancel like this, the cone is restated as
//
//     2 u v >= |the other rows|^2,   u = (h + r) / sqrt 2,   v = (h - r) / sqrt 2.
//
// The map is orthogonal and its own inverse, so it carries multipliers both ways.
import { copyOfReals, newReals } from '../sparse/allocate.js';
import { RowBuilder } from '../sparse/assemble.js';
import type { Model } from './model.js';

/** Two numbers cancel if their sum or difference is below this share of them. */
const CANCELLING = 1e-2;

/** The items h and r. In the restated model u is at `head`, v follows it, and the row that was there is at `partner`. */
interface Pair {
  head: number;
  partner: number;
}

export interface Restatement {
  model: Model;
  /** The items u and v of each restated cone are `head` and `head + 1`. */
  heads: number[];
  toOriginal(y: Float64Array): Float64Array;
  toRestated(y: Float64Array): Float64Array;
}

function cancel(a: number, b: number): boolean {
  return Math.abs(Math.abs(a) - Math.abs(b)) < CANCELLING * Math.abs(a);
}

/** The row of the cone with the most entries that cancel against the first row's; 0 if there is none. */
function findPartner(
  { rows, lower, variableCount }: Model,
  head: number,
  dim: number,
  headRow: Float64Array,
): number {
  const { start, index, values } = rows;
  const [begin, end] = [start[head - variableCount], start[head - variableCount + 1]];
  for (let k = begin; k < end; k++) headRow[index[k]] = values[k];
  let [partner, most] = [0, 0];
  for (let item = head + 1; item < head + dim; item++) {
    const [from, to] = [start[item - variableCount], start[item - variableCount + 1]];
    // Constants that happen to agree, as in |x - 1| <= 1, mean nothing unless the rows hold nothing else.
    let count = Number(from === to && begin === end && cancel(lower[head], lower[item]));
    for (let k = from; k < to; k++) if (cancel(headRow[index[k]], values[k])) count++;
    if (count > most) [partner, most] = [item, count];
  }
  for (let k = begin; k < end; k++) headRow[index[k]] = 0;
  return partner;
}

function rotate(v: Float64Array, head: number): void {
  [v[head], v[head + 1]] = [Math.SQRT1_2 * (v[head] + v[head + 1]), Math.SQRT1_2 * (v[head] - v[head + 1])];
}

function swap(v: Float64Array, { head, partner }: Pair): void {
  [v[head + 1], v[partner]] = [v[partner], v[head + 1]];
}

function restatedRows({ rows, variableCount }: Model, pairs: Pair[]): Model['rows'] {
  const lengthOf = (item: number): number =>
    rows.start[item - variableCount + 1] - rows.start[item - variableCount];
  const added = pairs.reduce((sum, { head, partner }) => sum + lengthOf(head) + lengthOf(partner), 0);
  const builder = new RowBuilder(rows.rowCount, rows.index.length + added);
  const add = (item: number, factor: number): void => builder.addRow(rows, item - variableCount, factor);
  for (let item = variableCount, next = 0; item < variableCount + rows.rowCount; item++) {
    const pair = pairs.at(next);
    if (!pair || item < pair.head) add(item, 1);
    else if (item > pair.head + 1) add(item === pair.partner ? pair.head + 1 : item, 1);
    else {
      add(pair.head, Math.SQRT1_2);
      add(pair.partner, item === pair.head ? Math.SQRT1_2 : -Math.SQRT1_2);
    }
    builder.endRow();
    if (item === pair?.partner) next++;
  }
  return builder.finish();
}

/** The model with such cones restated. Undefined if it has none. */
export function restateRotatedCones(model: Model): Restatement | undefined {
  const pairs: Pair[] = [];
  let headRow: Float64Array | undefined;
  let end = model.firstConicItem;
  const cones = model.cones.map((cone) => {
    const head = end;
    end += cone.dim;
    if (cone.type !== 'quadratic' || cone.dim < 3) return cone;
    const partner = findPartner(model, head, cone.dim, (headRow ??= newReals(model.variableCount)));
    if (partner === 0) return cone;
    pairs.push({ head, partner });
    return { ...cone, type: 'rotated_quadratic' as const };
  });
  if (pairs.length === 0) return undefined;
  const toRestated = (original: Float64Array): Float64Array => {
    const v = copyOfReals(original);
    for (const pair of pairs) {
      swap(v, pair);
      rotate(v, pair.head);
    }
    return v;
  };
  return {
    model: { ...model, rows: restatedRows(model, pairs), lower: toRestated(model.lower), cones },
    heads: pairs.map(({ head }) => head),
    toRestated,
    toOriginal(restated) {
      const v = copyOfReals(restated);
      for (const pair of pairs) {
        rotate(v, pair.head);
        swap(v, pair);
      }
      return v;
    },
  };
}
