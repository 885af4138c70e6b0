// A problem that cannot fit is refused before its memory is touched, and with all that it would need.
import { matrixOrder, type Cone } from '@coneyard/models';
import type { Workspace } from '../../memory/workspace.js';

/** An entry of the complement is also an entry of the Newton system, its graph and its factor. */
const ENTRY_BYTES = 36;
/** The iterate, its directions, their corrections and their right-hand sides. */
const ROW_VECTORS = 45;
/** Refinement keeps three such vectors for each correction; further ones may take this many numbers in all. */
const SPARE_ENTRIES = 2e7;
const MOST_FURTHER_CORRECTIONS = 24;
const MATRICES_PER_CONE = 3;
const SCRATCH_MATRICES = 6;

export function requireRoomForCones(workspace: Workspace, cones: readonly Cone[]): void {
  let [kept, largest] = [0, 0];
  for (const { type, dim } of cones) {
    if (type !== 'semidefinite') continue;
    const square = matrixOrder(dim) ** 2;
    kept += MATRICES_PER_CONE * square + ROW_VECTORS * dim;
    largest = Math.max(largest, square);
  }
  if (kept > 0) workspace.kernels.requireRoom(8 * (kept + SCRATCH_MATRICES * largest));
}

/** A Schur complement squares the condition number, which it takes more corrections than usual to make up for. */
export function furtherCorrections(rowCount: number): number {
  return Math.min(MOST_FURTHER_CORRECTIONS, Math.floor(SPARE_ENTRIES / (3 * rowCount)));
}

export function requireRoomForEntries(workspace: Workspace, count: number): void {
  workspace.kernels.requireRoom(ENTRY_BYTES * count);
}
