import { writeProblem } from '@coneyard/formats';
import {
  constraintValues,
  valuesAt,
  type NamedValues,
  type PortfolioFindings,
  type Problem,
  type Result,
  type SweepTemplate,
  type WritableFormat,
} from '@coneyard/models';
import { portfolioProblem, withCells } from '@coneyard/portfolio';
import { unpackJson, unpackPoint, unpackPointSet, type StoredPoint } from '@coneyard/store/codec';
import { problemAt } from '@coneyard/sweeps';

/** The stored documents that a Problem is made from. */
export type ProblemSource =
  | { problem: Uint8Array }
  | { portfolio: Uint8Array; table?: Uint8Array }
  | { template: Uint8Array; points: Uint8Array; index: number };

export type PointSource = { point: Omit<StoredPoint, 'solution'>; solution: Uint8Array };
export type ResultSource = { result: Uint8Array } | PointSource;

export interface Selection {
  part: 'variables' | 'constraints';
  search?: string;
  sort: 'index' | 'magnitude';
  offset: number;
  limit: number;
}

const bytesOf = (text: string): Uint8Array => new TextEncoder().encode(text);

type Solution = Result & Partial<PortfolioFindings>;

/** A backtest's problem is that of its last rebalance, which depends on how the earlier ones came out. */
function problemOf(source: ProblemSource, solution?: Solution): Problem {
  if ('problem' in source) return unpackJson(source.problem);
  if ('portfolio' in source) {
    const portfolio = withCells(unpackJson(source.portfolio), source.table && unpackJson(source.table));
    return portfolioProblem(portfolio, solution?.backtest);
  }
  const values = valuesAt(unpackPointSet(source.points), source.index);
  return problemAt(unpackJson<SweepTemplate>(source.template), values, solution?.backtest);
}

function resultOf(source: ResultSource): Solution {
  if ('result' in source) return unpackJson(source.result);
  return unpackPoint({ ...source.point, solution: source.solution }).result as Solution;
}

export function problemText(
  input: ProblemSource & { format: WritableFormat; solved?: ResultSource },
): Uint8Array {
  const problem = problemOf(input, input.solved && resultOf(input.solved));
  return bytesOf(input.format === 'json' ? JSON.stringify(problem) : writeProblem(problem, input.format));
}

export function pointSolutionText(input: PointSource): Uint8Array {
  return bytesOf(JSON.stringify(resultOf(input)));
}

/** A page of the solution, with the names and bounds of its variables or constraints. */
export function namedValuesText(input: ProblemSource & ResultSource & Selection): Uint8Array {
  const { part, sort, offset, limit } = input;
  const solution = resultOf(input);
  const [problem, { x, duals }] = [problemOf(input, solution), solution];
  const { count = 0, names, lower, upper } = problem[part] ?? {};
  const values = x && (part === 'variables' ? x : constraintValues(problem.constraints, x));

  const search = input.search?.toLowerCase();
  const matches = (index: number) =>
    !search || String(index) === search || names?.[index].toLowerCase().includes(search);
  const indices = Array.from({ length: count }, (_, index) => index).filter(matches);
  // A certificate of infeasibility has only multipliers.
  const weights = values ?? duals?.[part];
  if (sort === 'magnitude' && weights) indices.sort((a, b) => Math.abs(weights[b]) - Math.abs(weights[a]));

  const items = indices.slice(offset, offset + limit).map((index) => ({
    index,
    name: names?.[index] ?? null,
    value: values?.[index] ?? null,
    dual: duals?.[part][index] ?? null,
    lower: lower?.[index] ?? null,
    upper: upper?.[index] ?? null,
  }));
  return bytesOf(JSON.stringify({ total: indices.length, items } satisfies NamedValues));
}
