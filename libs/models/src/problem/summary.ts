import type { Conflict, Result, Status, Termination } from './result.js';

/** A certificate may spread over thousands of rows; the heaviest few are where to look. */
const SHOWN_CONFLICTS = 20;
const LABEL_WIDTH = 18;

const MEANINGS: Partial<Record<Status, string>> = {
  prim_infeas_cer: 'the constraints cannot all hold',
  dual_infeas_cer: 'the objective improves without end along a ray',
};

const ENDINGS: Record<Termination, string | undefined> = {
  converged: undefined,
  reduced_accuracy: 'at reduced accuracy',
  iteration_limit: 'stopped at the iteration limit',
  time_limit: 'stopped at the time limit',
  stalled: 'no further progress was possible',
  cancelled: 'cancelled',
  integer_infeasible: 'no integer point is feasible',
};

/** A user's name on one line, without the control characters that a terminal would act on. */
export function printable(name: string): string {
  return name.replace(/\p{Cc}/gu, ' ');
}

/** A result as lines for people to read. */
export function summariseResult(result: Result & { infeasibility?: { message: string } }): string {
  const { status, termination, primalObjective, dualObjective, residuals, conflicts = [] } = result;
  const remarks = [MEANINGS[status], ENDINGS[termination]].filter(Boolean).join('; ');
  const errors = Object.entries(residuals).flatMap(([name, error]) =>
    error === null ? [] : `${name} ${error.toExponential(1)}`,
  );
  const facts = {
    status: remarks ? `${status} (${remarks})` : status,
    'primal objective': primalObjective?.toPrecision(10),
    [result.nodes === undefined ? 'dual objective' : 'bound']: dualObjective?.toPrecision(10),
    residuals: errors.join(', '),
    nodes: result.nodes?.toString(),
    iterations: `${result.iterations} in ${result.solveSeconds.toFixed(3)} s`,
  };
  const lines = Object.entries(facts).flatMap(([label, text]) =>
    text ? label.padEnd(LABEL_WIDTH) + text : [],
  );
  const notes = (result.notes ?? []).map((note) => 'note'.padEnd(LABEL_WIDTH) + printable(note));
  const reason =
    result.infeasibility && 'reason'.padEnd(LABEL_WIDTH) + printable(result.infeasibility.message);
  return [...lines, ...notes, ...(reason ? [reason] : conflictLines(conflicts))].join('\n');
}

function conflictLines(conflicts: Conflict[]): string[] {
  if (conflicts.length === 0) return [];
  const lines = conflicts.slice(0, SHOWN_CONFLICTS).map(({ kind, name, side, weight }) => {
    const what = side ? `${side} bound of ${kind}` : kind;
    return `  ${weight.toPrecision(3).padEnd(10)}${what} ${JSON.stringify(printable(name))}`;
  });
  const hidden = conflicts.length - lines.length;
  return ['in conflict, by weight:', ...lines, ...(hidden > 0 ? [`  and ${hidden} more`] : [])];
}
