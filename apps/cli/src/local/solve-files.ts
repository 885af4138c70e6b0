import {
  parseOptions,
  printable,
  summariseResult,
  type Problem,
  type Result,
  type SolveOptions,
} from '@coneyard/models';
import { solve } from '@coneyard/solver';
import { ExitCode } from '../exit-codes.js';
import { describeFailure, reportFailure } from '../failure.js';
import { SearchDisplay } from '../search-display.js';
import { concerning, loadProblem } from './files.js';

export interface SolveFlags extends Pick<
  SolveOptions,
  'relax' | 'integerGap' | 'polish' | 'tolerance' | 'maxIterations'
> {
  timeLimit?: number;
  json?: boolean;
  log?: boolean;
}

const SHOWN_VARIABLES = 20;
const WORST_FIRST = [ExitCode.failed, ExitCode.badInput, ExitCode.unsolved];

/** Solves every file, whatever became of those before it. Returns the worst outcome's code. */
export async function solveFiles(
  files: string[],
  { json, log, timeLimit, ...flags }: SolveFlags,
): Promise<ExitCode> {
  const options = parseOptions({ ...flags, timeLimitSeconds: timeLimit });
  const outcomes = new Set<ExitCode>();
  for (const file of files) {
    try {
      const problem = await loadProblem(file, options.relax);
      const display = new SearchDisplay();
      const hooks = log ? { log: console.error } : { onSearch: display.update };
      const result = concerning(file, () => solve(problem, options, hooks));
      display.stop();
      if (result.status === 'unknown') outcomes.add(ExitCode.unsolved);
      if (json) console.log(JSON.stringify(result));
      else console.log(files.length > 1 ? `${file}\n${report(problem, result)}\n` : report(problem, result));
    } catch (error) {
      outcomes.add(reportFailure(error));
      if (json) console.log(JSON.stringify({ error: describeFailure(error).message }));
    }
  }
  return WORST_FIRST.find((code) => outcomes.has(code)) ?? ExitCode.ok;
}

function report({ variables }: Problem, result: Result): string {
  const { status, x, nodes } = result;
  const summary = summariseResult(result);
  // Only a search over integers leaves a feasible point when it stops early.
  if (!x || (status === 'unknown' && nodes === undefined)) return summary;
  // A ray is told by the variables that move most.
  const order = [...x.keys()];
  if (status === 'dual_infeas_cer') order.sort((i, j) => Math.abs(x[j]) - Math.abs(x[i]));
  const shown = order.slice(0, SHOWN_VARIABLES);
  const names = shown.map((j) => printable(variables.names?.[j] || `x[${j}]`));
  const width = Math.max(...names.map((name) => name.length));
  return [
    summary,
    status === 'dual_infeas_cer'
      ? 'ray, largest entries first:'
      : status === 'optimal'
        ? 'solution:'
        : 'best point found:',
    ...shown.map((j, k) => `  ${names[k].padEnd(width)}  ${x[j] < 0 ? '' : ' '}${x[j].toPrecision(7)}`),
    ...(x.length > shown.length ? [`  and ${x.length - shown.length} more; --json prints all`] : []),
  ].join('\n');
}
