// The register-tiled product that does nearly all the arithmetic of a large factorisation.
import { Reals, addProduct } from '../arrays';
import { TILE_SCRATCH } from '../fixed-memory';
import { MAX_PANEL_WIDTH } from './factor';

/** Rows of an update that are formed at a time: packed, they stay in the second-level cache. */
export const CHUNK_ROWS = 384;
const STRIP_ENTRIES = 4 * MAX_PANEL_WIDTH;
const UPDATE_ENTRIES = 4 * CHUNK_ROWS;
export const TILE_SCRATCH_BYTES: usize = 8 * (STRIP_ENTRIES + UPDATE_ENTRIES + CHUNK_ROWS * MAX_PANEL_WIDTH);

/** This thread's strip, then its update, then its packed rows. */
let scratch = changetype<Reals>(TILE_SCRATCH);

export function useTileScratch(address: usize): void {
  if (TILE_SCRATCH + TILE_SCRATCH_BYTES > usize(ASC_MEMORY_BASE)) unreachable();
  scratch = changetype<Reals>(address);
}

/** Four columns of an update, each of CHUNK_ROWS entries. */
export function updateColumns(): Reals {
  return scratch.from(STRIP_ENTRIES);
}

/** A copy of up to CHUNK_ROWS rows, from columns `stride` apart, in which each four rows are one run of memory. */
export function packRows(rows: Reals, stride: i32, count: i32, depth: i32): Reals {
  const packed = scratch.from(STRIP_ENTRIES + UPDATE_ENTRIES);
  for (let k = 0; k < depth; k++) {
    const column = rows.from(k * stride);
    for (let i = 0, at = 4 * k; i < count; i += 4, at += 4 * depth) {
      packed.setPair(at, column.pair(i));
      packed.setPair(at + 2, column.pair(i + 2));
    }
  }
  return packed;
}

/** Sets the strip to the four rows that start at `rows`, in columns `stride` apart, times the pivots. */
export function loadStrip(rows: Reals, stride: i32, pivots: Reals, depth: i32): void {
  const strip = scratch;
  for (let k = 0; k < depth; k++, rows = rows.from(stride)) {
    const pivot = pivots.twice(k);
    strip.setPair(4 * k, f64x2.mul(rows.pair(0), pivot));
    strip.setPair(4 * k + 2, f64x2.mul(rows.pair(2), pivot));
  }
}

/** Four rows of the update, from `tile` on, = (four rows, in columns `stride` apart) * strip'. */
export function multiplyTile(tile: Reals, rows: Reals, stride: i32, depth: i32): void {
  let low0 = f64x2.splat(0);
  let low1 = low0;
  let low2 = low0;
  let low3 = low0;
  let high0 = low0;
  let high1 = low0;
  let high2 = low0;
  let high3 = low0;
  let left = rows.address(0);
  const step = usize(stride) << 3;
  for (
    let right = scratch.address(0), end = scratch.address(4 * depth);
    right < end;
    right += 32, left += step
  ) {
    const low = v128.load(left);
    const high = v128.load(left, 16);
    let factor = v128.load64_splat(right);
    low0 = addProduct(low0, low, factor);
    high0 = addProduct(high0, high, factor);
    factor = v128.load64_splat(right, 8);
    low1 = addProduct(low1, low, factor);
    high1 = addProduct(high1, high, factor);
    factor = v128.load64_splat(right, 16);
    low2 = addProduct(low2, low, factor);
    high2 = addProduct(high2, high, factor);
    factor = v128.load64_splat(right, 24);
    low3 = addProduct(low3, low, factor);
    high3 = addProduct(high3, high, factor);
  }
  tile.setPair(0, low0);
  tile.setPair(2, high0);
  tile.setPair(CHUNK_ROWS, low1);
  tile.setPair(CHUNK_ROWS + 2, high1);
  tile.setPair(2 * CHUNK_ROWS, low2);
  tile.setPair(2 * CHUNK_ROWS + 2, high2);
  tile.setPair(3 * CHUNK_ROWS, low3);
  tile.setPair(3 * CHUNK_ROWS + 2, high3);
}
