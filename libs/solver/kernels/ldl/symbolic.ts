// Works out the rows of every panel and every address that the numeric factorisation will need.
import {
  arenaMark,
  arenaRelease,
  copiedInts,
  filledInts,
  newInts,
  newReals,
  newRecord,
  requireRoom,
} from '../arena';
import { Ints, NONE, countsToStarts } from '../arrays';
import { Factor } from './factor';
import { buildGraph } from './graph';
import { chooseOrder } from './ordering';
import { formPanels } from './panels';

/** Visits the factor row by row. A row reaches its entries' panels, and from those their parents. */
@unmanaged
class RowWalk {
  factor: Factor;
  /** The matrix's entries by permuted row. `factor.entryAt` holds each one's column until it is placed. */
  entryStart: Ints;
  entries: Ints;
  parent: Ints;
  lastRow: Ints;
  reached: Ints;

  /** Lists in `reached` the panels that have `row` below their own columns, and returns how many. */
  reach(row: i32): i32 {
    const panelOf = this.factor.panelOf;
    const columns = this.factor.entryAt;
    const lastRow = this.lastRow;
    const own = panelOf[row];
    let count = 0;
    for (let k = this.entryStart[row], end = this.entryStart[row + 1]; k < end; k++) {
      let panel = panelOf[columns[this.entries[k]]];
      while (panel !== own && lastRow[panel] !== row) {
        lastRow[panel] = row;
        this.reached[count++] = panel;
        if (this.parent[panel] === NONE) this.parent[panel] = own;
        panel = this.parent[panel];
      }
    }
    return count;
  }
}

function newRowWalk(factor: Factor, rows: Ints, cols: Ints): RowWalk {
  const walk = newRecord<RowWalk>();
  const position = factor.position;
  const start = filledInts(factor.size + 1, 0);
  for (let k = 0; k < factor.entryCount; k++) start[max(position[rows[k]], position[cols[k]])] += 1;
  walk.entries = newInts(countsToStarts(start, factor.size));
  const next = copiedInts(start, factor.size);
  for (let k = 0; k < factor.entryCount; k++) {
    const a = position[rows[k]];
    const b = position[cols[k]];
    walk.entries[next.take(max(a, b))] = k;
    factor.entryAt[k] = min(a, b);
  }
  walk.factor = factor;
  walk.entryStart = start;
  walk.parent = filledInts(factor.panelCount, NONE);
  walk.lastRow = filledInts(factor.panelCount, NONE);
  walk.reached = newInts(factor.panelCount);
  return walk;
}

/** Sizes and allocates the rows, targets and values; refuses a factor that cannot fit. */
function allocatePanels(factor: Factor, walk: RowWalk): void {
  const panelCount = factor.panelCount;
  const height = copiedInts(factor.top, panelCount + 1);
  const targetCount = filledInts(panelCount + 1, 0);
  const lastTarget = filledInts(panelCount, NONE);
  for (let row = 0; row < factor.size; row++) {
    for (let k = walk.reach(row) - 1; k >= 0; k--) {
      const panel = walk.reached[k];
      height[panel] += 1;
      if (lastTarget[panel] !== factor.panelOf[row] && row < factor.firstFullColumn) targetCount[panel] += 1;
      lastTarget[panel] = factor.panelOf[row];
    }
  }
  let bytes: f64 = 0;
  for (let panel = 0; panel < panelCount; panel++) {
    const below = f64(height[panel] - factor.top[panel]);
    const targets = panel < factor.thinCount ? (below * (below + 1)) / 2 : below * f64(targetCount[panel]);
    bytes += 4 * targets + f64(height[panel]) * f64(4 + 8 * factor.width(panel));
    targetCount[panel] = i32(targets);
  }
  requireRoom(bytes);
  let valueCount = 0;
  for (let panel = 0; panel < panelCount; panel++) {
    for (let c = 0; c < factor.width(panel); c++) {
      factor.columnAt[factor.firstColumn[panel] + c] = valueCount;
      factor.diagonalAt[factor.firstColumn[panel] + c] = valueCount + (factor.top[panel] > 1 ? c : 0);
      valueCount += height[panel];
    }
  }
  factor.rowStart = height;
  factor.rows = newInts(countsToStarts(height, panelCount));
  factor.targetStart = targetCount;
  factor.targets = newInts(countsToStarts(targetCount, panelCount));
  factor.valueCount = valueCount;
  factor.values = newReals(valueCount);
}

/** Records where the panel's newest row lies in each panel that it updates. */
function recordTargets(factor: Factor, panel: i32, newestRow: Ints): void {
  const top = factor.top[panel];
  const below = factor.rows.from(factor.rowStart[panel] + top);
  const newest = newestRow[panel] - top;
  let targets = factor.targets.from(factor.targetStart[panel]);
  if (panel < factor.thinCount) {
    targets = targets.from((newest * (newest + 1)) >> 1);
    for (let k = 0; k <= newest; k++)
      targets[k] = factor.columnAt[below[k]] + newestRow[factor.panelOf[below[k]]];
    return;
  }
  const stride = factor.height(panel) - top;
  for (let k = 0; k <= newest && below[k] < factor.firstFullColumn; targets = targets.from(stride)) {
    const target = factor.panelOf[below[k]];
    targets[newest] = newestRow[target];
    const end = factor.firstColumn[target + 1];
    while (k + 8 <= newest && below[k + 8] < end) k += 8;
    while (k <= newest && below[k] < end) k++;
  }
}

function placeRows(factor: Factor, walk: RowWalk): void {
  const mark = arenaMark();
  const newestRow = newInts(factor.panelCount);
  walk.lastRow = filledInts(factor.panelCount, NONE);
  for (let row = 0; row < factor.size; row++) {
    const own = factor.panelOf[row];
    newestRow[own] = factor.diagonalAt[row] - factor.columnAt[row];
    factor.rows[factor.rowStart[own] + newestRow[own]] = row;
    const count = walk.reach(row);
    for (let k = 0; k < count; k++) {
      const panel = walk.reached[k];
      newestRow[panel] += 1;
      factor.rows[factor.rowStart[panel] + newestRow[panel]] = row;
    }
    for (let k = 0; k < count; k++) recordTargets(factor, walk.reached[k], newestRow);
    for (let k = walk.entryStart[row], end = walk.entryStart[row + 1]; k < end; k++) {
      const column = factor.entryAt[walk.entries[k]];
      factor.entryAt[walk.entries[k]] = factor.columnAt[column] + newestRow[factor.panelOf[column]];
    }
  }
  arenaRelease(mark);
}

function findThinRuns(factor: Factor): void {
  const starts = newInts(factor.thinCount + 1);
  let count = 0;
  for (let column = 0; column < factor.thinCount; column++)
    if (column === 0 || factor.height(column) !== factor.height(column - 1)) starts[count++] = column;
  starts[count] = factor.thinCount;
  factor.thinRunStart = starts;
  factor.thinRunCount = count;
}

/** Analyses a symmetric pattern, given as its off-diagonal entries, each once and in either triangle. */
export function analyse(size: i32, entryCount: i32, rows: Ints, cols: Ints, hollow: Ints): Factor {
  const factor = newRecord<Factor>();
  factor.size = size;
  factor.entryCount = entryCount;
  factor.position = newInts(size);
  factor.firstColumn = newInts(size + 1);
  factor.top = newInts(size + 1);
  factor.panelOf = newInts(size);
  factor.columnAt = newInts(size);
  factor.diagonalAt = newInts(size);
  factor.entryAt = newInts(entryCount);
  factor.inversePivots = newReals(size);
  factor.leastPivots = newReals(size);
  factor.pivotTerms = newReals(size);

  const mark = arenaMark();
  const tree = chooseOrder(buildGraph(size, entryCount, rows, cols, hollow));
  factor.operations = tree.operations;
  const entries = tree.entries;
  formPanels(factor, tree);
  arenaRelease(mark);
  requireRoom(8 * entries);

  const walk = newRowWalk(factor, rows, cols);
  allocatePanels(factor, walk);
  placeRows(factor, walk);
  findThinRuns(factor);
  return factor;
}
