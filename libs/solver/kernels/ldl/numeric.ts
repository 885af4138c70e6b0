// Right-looking supernodal L D L', without pivoting: a quasidefinite matrix has this factor in every order.
import { arenaMark, arenaRelease } from '../arena';
import { Reals } from '../arrays';
import { fill } from '../vectors';
import { Factor } from './factor';
import { eliminateRows } from './panel-elimination';
import { updateFromNarrowPanel, updateRows } from './panel-update';
import {
  CLEAR,
  ELIMINATE,
  TASKS_PER_THREAD,
  UPDATE,
  gatherTeam,
  isWorthSharing,
  rowsPerTask,
  share,
  shareFactor,
} from './team';
import { eliminateThinColumns } from './thin-columns';
import { CHUNK_ROWS } from './tile';

/** Panels up to this width update their targets directly; packing them would cost more than it saves. */
const NARROW_WIDTH = 2;
const CLEARED_AT_A_TIME = 1 << 16;

function placeMatrix(factor: Factor, entries: Reals, diagonal: Reals, least: Reals): void {
  const values = factor.values;
  const entryAt = factor.entryAt;
  const position = factor.position;
  const diagonalAt = factor.diagonalAt;
  const pivotTerms = factor.pivotTerms;
  const leastPivots = factor.leastPivots;
  const count = factor.entryCount;
  let k = 0;
  for (; k + 3 < count; k += 4) {
    const places = entryAt.from(k);
    const from = entries.from(k);
    values[places[0]] = from[0];
    values[places[1]] = from[1];
    values[places[2]] = from[2];
    values[places[3]] = from[3];
  }
  for (; k < count; k++) values[entryAt[k]] = entries[k];
  for (let node = 0, size = factor.size; node < size; node++) {
    const column = position[node];
    const entry = diagonal[node];
    values[diagonalAt[column]] = entry;
    pivotTerms[column] = abs(entry);
    leastPivots[column] = least[node];
  }
}

function eliminatePanel(factor: Factor, panel: i32, terms: Reals, threads: i32): void {
  const top = factor.top[panel];
  const height = factor.height(panel);
  if (isWorthSharing(threads, top, height - top)) {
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
  else if (isWorthSharing(threads, count, width))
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
  const mark = arenaMark();
  const threads = gatherTeam();
  shareFactor(factor, scratch);
  if (threads > 1) share(CLEAR, 0, 0, factor.valueCount, CLEARED_AT_A_TIME);
  else fill(factor.values, 0, factor.valueCount);
  placeMatrix(factor, entries, diagonal, least);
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
