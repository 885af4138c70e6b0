import {
  axisValues,
  type PointOutcome,
  type PointSet,
  type PortfolioFindings,
  type Result,
  type Status,
  type Termination,
} from '@coneyard/models';
import { packNumbers, unpackNumbers, type Packed } from './packed.js';

export function packPointSet(points: PointSet): Packed {
  const { names, count } = points;
  const isGrid = 'axes' in points;
  return packNumbers({ names, count, isGrid }, isGrid ? points.axes.map(axisValues) : [points.values]);
}

export function unpackPointSet(packed: Packed): PointSet {
  const { header, lists } = unpackNumbers<{ names: string[]; count: number; isGrid: boolean }>(packed);
  const { names, count, isGrid } = header;
  return isGrid ? { names, count, axes: lists } : { names, count, values: lists[0] };
}

/** A row of the points table. */
export interface StoredPoint {
  index: number;
  state: PointOutcome['state'];
  status: Status | null;
  termination: Termination | null;
  primalObjective: number | null;
  iterations: number | null;
  solveSeconds: number | null;
  error: string | null;
  summary: string;
  /** Read only when it is asked for. */
  solution?: Packed | null;
}

type SolutionHeader = Pick<
  Result,
  'dualObjective' | 'residuals' | 'conflicts' | 'notes' | 'bound' | 'nodes' | 'integerGap'
> &
  Pick<PortfolioFindings, 'backtest'> & { hasX: boolean };

export function packSolution(result: Result & Partial<PortfolioFindings>): Packed {
  const { dualObjective, residuals, conflicts, notes, bound, nodes, integerGap, x, duals } = result;
  const header: SolutionHeader = {
    dualObjective,
    residuals,
    conflicts,
    notes,
    bound,
    nodes,
    integerGap,
    backtest: result.backtest,
    hasX: x !== null,
  };
  return packNumbers(header, duals ? [x ?? [], duals.constraints, duals.variables, duals.conic] : [x ?? []]);
}

function unpackSolution(packed: Packed): Pick<Result, 'dualObjective' | 'x' | 'duals' | 'residuals'> {
  const { header, lists } = unpackNumbers<SolutionHeader>(packed);
  const { hasX, ...figures } = header;
  const [x, constraints, variables, conic] = lists;
  return { ...figures, x: hasX ? x : null, duals: conic ? { constraints, variables, conic } : null };
}

export function packSummary({ parameters, account, result }: PointOutcome): Packed {
  const { portfolio, infeasibility, notes } = result ?? {};
  // A backtest's path is in the solution, which replaces this when it is read.
  const backtest = result?.backtest && { summary: result.backtest.summary };
  return Buffer.from(JSON.stringify({ parameters, account, portfolio, infeasibility, backtest, notes }));
}

/** Without the row's `solution`, the result holds only the figures that have columns. */
export function unpackPoint(point: StoredPoint): PointOutcome {
  const { index, state, status, termination, primalObjective, iterations, solveSeconds, error } = point;
  const { parameters, account, ...findings } = JSON.parse(point.summary);
  const identity = { index, parameters, ...(account !== undefined && { account }), state };
  if (state === 'failed') return { ...identity, error: error ?? undefined };

  const solution = point.solution && unpackSolution(point.solution);
  const result = { status, termination, primalObjective, ...findings, ...solution, iterations, solveSeconds };
  return { ...identity, result: result as PointOutcome['result'] };
}
