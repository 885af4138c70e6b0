// Q = LL' for a sparse positive semidefinite Q, which may be singular. The solver's own LDL' cannot serve: it does
// not pivot, so it does not reveal the rank.
import type { SparseMatrix } from '@coneyard/models';

/** A column of L. Its first entry is the pivot, whose index no later column has. */
export interface Column {
  indices: number[];
  values: number[];
}

/** With the diagonal scaled to 1, what is left below this size is rounding: eight digits of a singular Q come this close. */
const ROUNDED_ENTRY = 1e-7;
/** A pivot below this size is zero. */
const ZERO_PIVOT = 1e-13;
/** A smaller pivot would magnify rounding errors, so it waits for the dense phase, which takes the largest first. */
const SAFE_PIVOT = 1e-3;
/** Maps cost some hundred times what arrays do, so a row with more entries than this is left to the dense phase. */
const MOST_SPARSE_ENTRIES = 48;

/** What is left to factor, scaled to a unit diagonal at the start. */
interface Remainder {
  diagonal: Map<number, number>;
  neighbours: Map<number, Map<number, number>>;
}

/** The columns of L, or `undefined` if Q is not positive semidefinite. Q is a lower triangle without repeats or zeros. */
export function semidefiniteCholesky({ rows, cols, values }: SparseMatrix): Column[] | undefined {
  const roots = new Map<number, number>();
  values.forEach((value, k) => rows[k] === cols[k] && roots.set(rows[k], Math.sqrt(value)));
  const rootOf = (index: number) => roots.get(index) ?? NaN;
  const remainder: Remainder = {
    diagonal: new Map(Array.from(roots.keys(), (index) => [index, 1])),
    neighbours: new Map(Array.from(roots.keys(), (index) => [index, new Map()])),
  };
  for (let k = 0; k < values.length; k++) {
    const scaled = values[k] / rootOf(rows[k]) / rootOf(cols[k]);
    // A diagonal entry is negative, or is zero beside an entry that is not.
    if (Number.isNaN(scaled)) return undefined;
    if (rows[k] === cols[k]) continue;
    remainder.neighbours.get(rows[k])?.set(cols[k], scaled);
    remainder.neighbours.get(cols[k])?.set(rows[k], scaled);
  }

  const columns = eliminateShortRows(remainder);
  for (const block of connectedBlocks(remainder)) {
    if (!eliminateDense(remainder, block, columns)) return undefined;
  }
  for (const column of columns) column.indices.forEach((index, k) => (column.values[k] *= rootOf(index)));
  return columns;
}

/** Takes the rows with the fewest entries first, which keeps L sparse. */
function eliminateShortRows({ diagonal, neighbours }: Remainder): Column[] {
  const columns: Column[] = [];
  for (let mostEntries = 0; mostEntries <= MOST_SPARSE_ENTRIES; mostEntries++) {
    // A Set's loop also visits what is added on the way: the rows that an elimination changed.
    const candidates = new Set(neighbours.keys());
    for (const pivot of candidates) {
      candidates.delete(pivot);
      const [row, size] = [neighbours.get(pivot), diagonal.get(pivot) ?? 0];
      if (!row || row.size > mostEntries || size < SAFE_PIVOT) continue;
      const root = Math.sqrt(size);
      const [indices, values] = [[...row.keys()], Array.from(row.values(), (value) => value / root)];
      neighbours.delete(pivot);
      indices.forEach((i, a) => {
        const other = neighbours.get(i);
        other?.delete(pivot);
        diagonal.set(i, (diagonal.get(i) ?? 0) - values[a] ** 2);
        indices.forEach((j, b) => a !== b && other?.set(j, (other.get(j) ?? 0) - values[a] * values[b]));
        candidates.add(i);
      });
      columns.push({ indices: [pivot, ...indices], values: [root, ...values] });
    }
  }
  return columns;
}

function* connectedBlocks({ neighbours }: Remainder): Generator<number[]> {
  const unseen = new Set(neighbours.keys());
  for (const first of unseen) {
    unseen.delete(first);
    const block = [first];
    for (const index of block) {
      for (const other of neighbours.get(index)?.keys() ?? []) if (unseen.delete(other)) block.push(other);
    }
    yield block;
  }
}

/** Cholesky with the largest pivot first (Higham, Accuracy and Stability, section 10.3). False if the block is indefinite. */
function eliminateDense({ diagonal, neighbours }: Remainder, block: number[], columns: Column[]): boolean {
  const open = block.map((index) => ({
    index,
    diagonal: diagonal.get(index) ?? 0,
    factor: new Float64Array(block.length),
  }));
  let rank = 0;
  // The entry of the remainder: Q[a, b] - L[a, :] L[b, :]'.
  const entry = (a: (typeof open)[number], b: (typeof open)[number]): number => {
    let value = neighbours.get(a.index)?.get(b.index) ?? 0;
    const [left, right] = [a.factor, b.factor];
    for (let k = 0; k < rank; k++) value -= left[k] * right[k];
    return value;
  };
  for (; open.length > 0; rank++) {
    const best = open.reduce((most, row, k) => (row.diagonal > open[most].diagonal ? k : most), 0);
    const pivot = open[best];
    if (pivot.diagonal <= ZERO_PIVOT) break;
    const entries = open.map((row) => (row === pivot ? pivot.diagonal : entry(pivot, row)));
    // In a semidefinite matrix no entry exceeds the largest on the diagonal. Here one does: the rest is rounding, or not convex.
    if (entries.some((value) => Math.abs(value) > 2 * pivot.diagonal)) break;
    const root = Math.sqrt(pivot.diagonal);
    const column = { indices: [pivot.index], values: [root] };
    open.forEach((row, k) => {
      if (row === pivot || entries[k] === 0) return;
      row.factor[rank] = entries[k] / root;
      row.diagonal -= row.factor[rank] ** 2;
      column.indices.push(row.index);
      column.values.push(row.factor[rank]);
    });
    columns.push(column);
    open.splice(best, 1);
  }
  const isRounding = (value: number) => Math.abs(value) <= ROUNDED_ENTRY * Math.sqrt(block.length);
  return open.every(
    (row, k) => isRounding(row.diagonal) && open.slice(0, k).every((other) => isRounding(entry(row, other))),
  );
}

/** An x with LL'x = b, if there is one. `b` is overwritten. */
export function solveWithCholesky(columns: Column[], b: number[]): number[] {
  const middle = columns.map(({ indices, values }) => {
    const z = b[indices[0]] / values[0];
    indices.forEach((index, k) => (b[index] -= values[k] * z));
    return z;
  });
  const x = b.map(() => 0);
  for (let c = columns.length - 1; c >= 0; c--) {
    const { indices, values } = columns[c];
    x[indices[0]] = indices.reduce((rest, index, k) => rest - values[k] * x[index], middle[c]) / values[0];
  }
  return x;
}
