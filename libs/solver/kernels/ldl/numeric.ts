// Right-looking supernodal L D L', without pivoting: a quasidefinite matrix has this factor in every order.
import { arenaMark, arenaRelease } from '../arena';
import { Reals } from '../arrays';
import { fill } from '../vectors';
import { Factor } from './factor';
import { eliminateRows } from './panel-elimination';
import { updateFromNarrowPanel, updateRows } from './panel-update';
import { settlePivot } from './pivots';
import { CLEAR, ELIMINATE, UPDATE, gatherTeam, share } from './team';
import { CHUNK_ROWS } from './tile';

/** Panels up to this width update their targets directly; packing them would cost more than it saves. */
const NARROW_WIDTH = 2;
/** Fewer products than this are done sooner than another core can fetch their data. */
const LEAST_SHARED_PRODUCTS: f64 = 1e5;
/** The update's last rows are the longest, so it takes several tasks for each thread to even out. */
const TASKS_PER_THREAD = 3;
const CLEARED_AT_A_TIME = 1 << 16;

function eliminateThinColumns(factor: Factor): void {
  const values = factor.values;
  const rows = factor.rows;
  const pivotTerms = factor.pivotTerms;
  let targets = factor.targets;
  for (let column = 0; column < factor.thinCount; column++) {
    const begin = factor.rowStart[column] + 1;
    const end = factor.rowStart[column + 1];
    inline.always(settlePivot(factor, column, values[begin - 1]));
    const inverse = factor.inversePivots[column];
    for (let a = begin; a < end; a++) {
      const entry = values[a];
      values[a] = entry * inverse;
      pivotTerms[rows[a]] += abs(entry * entry * inverse);
      for (let b = begin; b <= a; b++, targets = targets.from(1)) values[targets[0]] -= entry * values[b];
    }
  }
}

/** The rows of each of about `tasks` tasks: whole cache lines, and no more than a chunk. */
function rowsPerTask(rowCount: i32, tasks: i32): i32 {
  return min(CHUNK_ROWS, (rowCount / tasks + 8) & ~7);
}

function eliminatePanel(factor: Factor, panel: i32, terms: Reals, threads: i32): void {
  const top = factor.top[panel];
  const height = factor.height(panel);
  if (threads > 1 && f64(top * top) * f64(height - top) > 2 * LEAST_SHARED_PRODUCTS) {
    eliminateRows(factor, panel, 0, top, terms);
    share(ELIMINATE, panel, top, height, rowsPerTask(height - top, 2 * threads));
    return;
  }
  eliminateRows(factor, panel, 0, min(height, CHUNK_ROWS), terms);
  for (let begin = CHUNK_ROWS; begin < height; begin += CHUNK_ROWS)
    eliminateRows(factor, panel, begin, min(height, begin + CHUNK_ROWS), terms);
}

function updateFromPanel(factor: Factor, panel: i32, threads: i32): void {
  const width = factor.width(panel);
  const count = factor.height(panel) - factor.top[panel];
  if (width <= NARROW_WIDTH) updateFromNarrowPanel(factor, panel);
  else if (threads > 1 && f64(count) * f64(count) * f64(width) > 2 * LEAST_SHARED_PRODUCTS)
    share(UPDATE, panel, 0, count, rowsPerTask(count, TASKS_PER_THREAD * threads));
  else
    for (let begin = 0; begin < count; begin += CHUNK_ROWS)
      updateRows(factor, panel, begin, min(count, begin + CHUNK_ROWS));
}

/**
 * Factors the matrix with the given off-diagonal entries and diagonal. Each pivot must have the sign of its
 * node's entry in `least` and at least that size. `scratch` holds one number per node. Returns how many
 * pivots had to be raised.
 */
export function factorise(
  factor: Factor,
  entries: Reals,
  diagonal: Reals,
  least: Reals,
  noise: f64,
  scratch: Reals,
): i32 {
  const values = factor.values;
  const entryAt = factor.entryAt;
  const mark = arenaMark();
  const threads = gatherTeam(factor, scratch);
  if (threads > 1) share(CLEAR, 0, 0, factor.valueCount, CLEARED_AT_A_TIME);
  else fill(values, 0, factor.valueCount);
  for (let k = 0, count = factor.entryCount; k < count; k++) values[entryAt[k]] = entries[k];
  for (let node = 0; node < factor.size; node++) {
    const column = factor.position[node];
    values[factor.diagonalAt[column]] = diagonal[node];
    factor.pivotTerms[column] = abs(diagonal[node]);
    factor.leastPivots[column] = least[node];
  }
  factor.noiseShare = noise;
  factor.raisedPivots = 0;
  eliminateThinColumns(factor);
  for (let panel = factor.thinCount; panel < factor.panelCount; panel++) {
    eliminatePanel(factor, panel, scratch, threads);
    updateFromPanel(factor, panel, threads);
  }
  arenaRelease(mark);
  return factor.raisedPivots;
}
