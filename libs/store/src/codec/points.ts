import {
  axisValues,
  type PointOutcome,
  type PointSet,
  type PortfolioFindings,
  type Result,
  type Status,
  type Termination,
} from '@coneyard/models';
import { packNumbers, storable, unpackNumbers, type Packed } from './packed.js';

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

/** Outcomes in the form that one statement inserts. */
export interface PackedPoints {
  /** A JSON list with a list of columns for each point, which ends in the place of its parts in `bytes`. */
  rows: string;
  bytes: Uint8Array;
  totals: Record<Status | 'finished' | 'failed' | 'iterations' | 'solveSeconds', number>;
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

const NO_SOLUTION = new Uint8Array(0);

function packSolution(result: Result & Partial<PortfolioFindings>): Packed {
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

export class PointPacker {
  byteLength = 0;
  private readonly rows: unknown[] = [];
  private readonly parts: Uint8Array[] = [];
  private readonly totals: PackedPoints['totals'] = {
    finished: 0,
    failed: 0,
    optimal: 0,
    prim_infeas_cer: 0,
    dual_infeas_cer: 0,
    unknown: 0,
    iterations: 0,
    solveSeconds: 0,
  };

  add({ index, parameters, account, state, result, error }: PointOutcome): void {
    const { portfolio, infeasibility, notes } = result ?? {};
    // A backtest's path is in the solution, which replaces this when it is read.
    const backtest = result?.backtest && { summary: result.backtest.summary };
    const summary = Buffer.from(
      JSON.stringify({ parameters, account, portfolio, infeasibility, backtest, notes }),
    );
    const solution = result ? packSolution(result) : NO_SOLUTION;
    this.rows.push([
      index,
      state,
      result?.status,
      result?.termination,
      result?.primalObjective,
      result?.iterations,
      result?.solveSeconds,
      error && storable(error),
      this.byteLength,
      summary.length,
      solution.length,
    ]);
    this.parts.push(summary, solution);
    this.byteLength += summary.length + solution.length;

    this.totals.finished++;
    this.totals[result?.status ?? 'failed']++;
    this.totals.iterations += result?.iterations ?? 0;
    this.totals.solveSeconds += result?.solveSeconds ?? 0;
  }

  build(): PackedPoints {
    return { rows: JSON.stringify(this.rows), bytes: Buffer.concat(this.parts), totals: this.totals };
  }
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
