// The table of iterations in a solve's log.
import type { IterationRecord, SolveHooks } from './result.js';

const HEADINGS = ['primal objective', 'dual objective', 'primal', 'dual', 'gap', 'mu', 'step', 'seconds'];
const WIDTHS = [17, 17, 9, 9, 9, 9, 7, 9];

export interface TracingHooks extends SolveHooks {
  /** Receives a row of the table in place of `log`. Printing the rows takes a sixth of a tiny solve, and few are read. */
  logIteration?: (record: IterationRecord) => void;
}

function tableLine(first: string, cells: string[]): string {
  return first.padStart(4) + cells.map((cell, i) => cell.padStart(WIDTHS[i])).join('');
}

export const ITERATION_HEADINGS = tableLine('iter', HEADINGS);

export function iterationLine(record: IterationRecord): string {
  const { primalObjective, dualObjective, primalResidual, dualResidual, gap, mu } = record;
  return tableLine(String(record.iteration), [
    ...[primalObjective, dualObjective].map((value) => value.toExponential(8)),
    ...[primalResidual, dualResidual, gap, mu].map((value) => value.toExponential(1)),
    record.step.toFixed(3),
    record.seconds.toFixed(3),
  ]);
}
