import { addEntry, emptyMatrix, type SparseMatrix } from '@coneyard/models';
import type { MpsLines } from './mps-lines.js';

/** The lower triangle of the Q of one row, for the term x'Qx/2, from any of the sections that state one. */
export class QuadraticTerms {
  readonly matrix: SparseMatrix = emptyMatrix();
  /** For each off-diagonal pair of a triangular Q, whether it was given below the diagonal. */
  private readonly givenBelow = new Map<number, boolean>();
  /** The off-diagonal pairs of a QCMATRIX that have come on one side only, with their line. */
  private readonly unmirrored = new Map<number, number>();

  constructor(
    private readonly lines: MpsLines,
    private readonly columnCount: number,
  ) {}

  /** A line with an entry of a QCMATRIX whose mirror image is missing. */
  get unmirroredLine(): number | undefined {
    return this.unmirrored.values().next().value;
  }

  add(section: string, i: number, j: number, value: number): void {
    const [row, col] = [Math.max(i, j), Math.min(i, j)];
    const pair = row * this.columnCount + col;
    // QMATRIX and QCMATRIX list both triangles, and QCMATRIX stands for x'Qx without the half.
    const listsBoth = section === 'QMATRIX' || section === 'QCMATRIX';
    const factor = (section === 'QCMATRIX' ? 2 : 1) / (listsBoth && i !== j ? 2 : 1);
    addEntry(this.matrix, row, col, factor * value);
    if (i === j) return;
    if (section === 'QCMATRIX' && !this.unmirrored.delete(pair)) this.unmirrored.set(pair, this.lines.line);
    if (listsBoth) return;
    if (this.givenBelow.get(pair) === i < j) {
      this.lines.fail(`${section} takes one triangle of Q, but this entry is in both; QMATRIX takes both`);
    }
    this.givenBelow.set(pair, i > j);
  }
}
