import { readProblemDocument, readProblemOrJson } from '@coneyard/formats';
import {
  InputError,
  isSweep,
  parseOptions,
  parseProblem,
  parseWith,
  particularsSchema,
  printable,
  summariseResult,
  type Problem,
  type Result,
  type SolveOptions,
} from '@coneyard/models';
import { usableCores } from '@coneyard/runtime/cpu-limit';
import { solve, useSpareCores } from '@coneyard/solver';
import { z } from 'zod';
import { ExitCode } from '../exit-codes.js';
import { describeFailure, reportFailure } from '../failure.js';
import { bytesOf, concerning } from '../files.js';
import { solveOptionsOf } from '../remote/inputs.js';
import { SearchDisplay } from '../search-display.js';
import type { DatasetFlags } from './datasets.js';

export interface SolveFlags
  extends
    DatasetFlags,
    Pick<SolveOptions, 'relax' | 'integerGap' | 'polish' | 'tolerance' | 'maxIterations'> {
  timeLimit?: number;
  threads?: number;
  json?: boolean;
  log?: boolean;
}

const SHOWN_VARIABLES = 20;
const WORST_FIRST = [ExitCode.failed, ExitCode.badInput, ExitCode.unsolved];

const jobSchema = particularsSchema
  .extend({ problem: z.unknown().optional(), portfolio: z.unknown().optional() })
  .strict();

/** A problem in any format, or a job's JSON with a problem or a portfolio. */
function readJob(
  bytes: Uint8Array,
  relax?: boolean,
): { problem?: Problem; portfolio?: unknown; options?: SolveOptions } {
  const read = readProblemOrJson(bytes, { relax });
  if ('problem' in read) return read;
  const { json } = read;
  if (isSweep(json)) throw new InputError('this is a sweep; solve it with "coneyard sweep FILE --local"');
  if (!('problem' in json || 'portfolio' in json)) return { problem: readProblemDocument(json, { relax }) };
  const { problem, portfolio, options } = parseWith(jobSchema, json);
  if (problem === undefined) return { portfolio, options };
  if (portfolio !== undefined)
    throw new InputError('cannot be given together with problem', { field: 'portfolio' });
  return { problem: parseProblem(problem, undefined, 'problem'), options };
}

async function solveFile(
  file: string,
  flags: SolveFlags,
  given: SolveOptions,
): Promise<{ result: Result; text(): string }> {
  const bytes = await bytesOf(file);
  const { problem, portfolio, options: own } = concerning(file, () => readJob(bytes, given.relax));
  const options = { ...own, ...given };
  const display = new SearchDisplay();
  const hooks = flags.log ? { log: console.error } : { onSearch: display.update };
  try {
    if (!problem) {
      const { solvePortfolioHere } = await import('./solve-portfolio.js');
      return await solvePortfolioHere(file, portfolio, flags, options, hooks);
    }
    const result = concerning(file, () => solve(problem, options, hooks));
    return { result, text: () => report(problem, result) };
  } finally {
    display.stop();
  }
}

/** Solves every file, whatever became of those before it. Returns the worst outcome's code. */
export async function solveFiles(files: string[], flags: SolveFlags): Promise<ExitCode> {
  const options = parseOptions(solveOptionsOf(flags));
  const spareCores = Math.min(flags.threads ?? Infinity, usableCores()) - 1;
  useSpareCores(() => spareCores);
  const outcomes = new Set<ExitCode>();
  for (const file of files) {
    try {
      const { result, text } = await solveFile(file, flags, options);
      if (result.status === 'unknown') outcomes.add(ExitCode.unsolved);
      if (flags.json) console.log(JSON.stringify(result));
      else console.log(files.length > 1 ? `${file}\n${text()}\n` : text());
    } catch (error) {
      outcomes.add(reportFailure(error));
      if (flags.json) console.log(JSON.stringify({ error: describeFailure(error).message }));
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
