// A problem that cannot fit is refused before its memory is touched, and with all that it would need.
import { matrixOrder } from '@coneyard/models';
import type { Workspace } from '../../memory/workspace.js';
import type { Layout } from '../../prepare/standard-form.js';

/** An entry of the complement is also an entry of the Newton system, its graph and its factor. */
const ENTRY_BYTES = 36;
/** The iterate, its directions, their corrections and their right-hand sides. */
const ROW_VECTORS = 45;
/** Refinement keeps three such vectors for each correction; further ones may take this many numbers in all. */
const SPARE_ENTRIES = 2e7;
const MOST_FURTHER_CORRECTIONS = 24;
const MATRICES_PER_CONE = 3;
const SCRATCH_MATRICES = 6;

export function requireRoomForCones(workspace: Workspace, { matrices, semidefinite }: Layout): void {
  const squares = matrices.map(({ begin, end }) => (matrixOrder(end - begin) + 3) ** 2);
  const kept = MATRICES_PER_CONE * squares.reduce((sum, square) => sum + square);
  const scratch = SCRATCH_MATRICES * squares.reduce((most, square) => Math.max(most, square));
  workspace.kernels.requireRoom(8 * (kept + scratch + ROW_VECTORS * (semidefinite.end - semidefinite.begin)));
}

/** A Schur complement squares the condition number, which it takes more corrections than usual to make up for. */
export function furtherCorrections(rowCount: number): number {
  return Math.min(MOST_FURTHER_CORRECTIONS, Math.floor(SPARE_ENTRIES / (3 * rowCount)));
}

export function requireRoomForEntries(workspace: Workspace, count: number): void {
  workspace.kernels.requireRoom(ENTRY_BYTES * count);
}
