import type { PointOutcome, Status } from '@coneyard/models';
import { storable, type Packed } from './packed.js';
import { packSolution, packSummary } from './points.js';
import { BYTES, DOUBLE, INTEGER, postgresArray, TEXT, type ElementType } from './postgres-arrays.js';

interface Row {
  index: number;
  /** A point without one has failed. */
  status?: Packed;
  termination?: Packed;
  primalObjective?: number;
  iterations?: number;
  solveSeconds?: number;
  error?: Packed;
  summary: Packed;
  solution: Packed;
}

/** Outcomes in the form that one statement inserts. */
export interface PackedPoints {
  /** Each is a Postgres array with an element for every point. */
  columns: Record<keyof Row, Uint8Array>;
  /** Of the summaries and the solutions. */
  byteLength: number;
  totals: Record<Status | 'finished' | 'failed' | 'iterations' | 'solveSeconds', number>;
}

const NO_SOLUTION = new Uint8Array(0);
/** A solve drives the packing code out of the processor's caches, so quick points wait to be packed together. */
const GROUP_SECONDS = 0.005;
const GROUP_POINTS = 32;

const encodedWords = new Map<string, Packed>();

function encodedWord(word: string): Packed {
  let encoded = encodedWords.get(word);
  if (!encoded) encodedWords.set(word, (encoded = new TextEncoder().encode(word)));
  return encoded;
}

function rowOf(outcome: PointOutcome): Row {
  const { index, result, error } = outcome;
  const objective = result?.primalObjective ?? NaN;
  return {
    index,
    status: result && encodedWord(result.status),
    termination: result && encodedWord(result.termination),
    primalObjective: Number.isFinite(objective) ? objective : undefined,
    iterations: result?.iterations,
    solveSeconds: result?.solveSeconds,
    error: error === undefined ? undefined : Buffer.from(storable(error)),
    summary: packSummary(outcome),
    solution: result ? packSolution(result) : NO_SOLUTION,
  };
}

export class PointPacker {
  /** It may leave out the last few quick points. */
  byteLength = 0;
  private readonly rows: Row[] = [];
  private readonly waiting: PointOutcome[] = [];
  private waitingSeconds = 0;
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

  add(outcome: PointOutcome): void {
    this.waiting.push(outcome);
    this.waitingSeconds += outcome.result?.solveSeconds ?? 0;
    if (this.waitingSeconds >= GROUP_SECONDS || this.waiting.length >= GROUP_POINTS) this.packWaiting();
  }

  build(): PackedPoints {
    this.packWaiting();
    const column = <Name extends keyof Row>(name: Name, type: ElementType<NonNullable<Row[Name]>>) =>
      postgresArray(
        type,
        this.rows.map((row) => row[name] ?? undefined),
      );
    const columns = {
      index: column('index', INTEGER),
      status: column('status', TEXT),
      termination: column('termination', TEXT),
      primalObjective: column('primalObjective', DOUBLE),
      iterations: column('iterations', INTEGER),
      solveSeconds: column('solveSeconds', DOUBLE),
      error: column('error', TEXT),
      summary: column('summary', TEXT),
      solution: column('solution', BYTES),
    };
    return { columns, byteLength: this.byteLength, totals: this.totals };
  }

  private packWaiting(): void {
    const { totals } = this;
    for (const outcome of this.waiting) {
      const row = rowOf(outcome);
      this.rows.push(row);
      this.byteLength += row.summary.length + row.solution.length;
      totals.finished++;
      totals[outcome.result?.status ?? 'failed']++;
      totals.iterations += row.iterations ?? 0;
      totals.solveSeconds += row.solveSeconds ?? 0;
    }
    this.waiting.length = this.waitingSeconds = 0;
  }
}
