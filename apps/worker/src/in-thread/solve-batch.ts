import { keeps, valuesAt, type Keep, type PointOutcome, type PointSet } from '@coneyard/models';
import { PointPacker, unpackJson, unpackPointSet } from '@coneyard/store/codec';
import { SweepSolver } from '@coneyard/sweeps';
import type { Answers, BatchTask } from './protocol.js';
import type { Controls } from './solve-job.js';

/** Sweeps that share the workers take turns, and each should find its analysis and warm start still here. */
const KEPT_SWEEPS = 4;
/** What one statement writes. */
const MAX_BATCH_POINTS = 4000;
const MAX_BATCH_BYTES = 2 * 2 ** 20;
/** A batch that turns out slower or larger than planned is cut off at this multiple. */
const OVERRUN = 2;
/** About the time that the worker needs to take the next batch from the queue and claim it. */
const NOTICE_MS = 20;

interface OpenSweep {
  solver: SweepSolver;
  points: PointSet;
}

/** From the least to the most recently used. */
const openSweeps = new Map<string, OpenSweep>();

function openSweep({ sweepId, options, documents }: BatchTask): OpenSweep | undefined {
  // A retry may bring other options.
  const key = `${sweepId} ${JSON.stringify(options)}`;
  let sweep = openSweeps.get(key);
  if (!sweep) {
    if (!documents) return undefined;
    if (openSweeps.size === KEPT_SWEEPS) {
      const [[oldestKey, oldest]] = openSweeps;
      oldest.solver.dispose();
      openSweeps.delete(oldestKey);
    }
    const solver = new SweepSolver(unpackJson(documents.template), options);
    sweep = { solver, points: unpackPointSet(documents.points) };
  }
  openSweeps.delete(key);
  openSweeps.set(key, sweep);
  return sweep;
}

function trimmed(outcome: PointOutcome, keep: Keep): PointOutcome {
  const { result } = outcome;
  if (!result || keeps(keep, 'duals')) return outcome;
  return { ...outcome, result: { ...result, x: keeps(keep, 'x') ? result.x : null, duals: null } };
}

export function solveBatch(task: BatchTask, controls: Controls): Answers['batch'] {
  const sweep = openSweep(task);
  if (!sweep) return { type: 'needs-documents' };

  const packed = new PointPacker();
  const solveSeconds: number[] = [];
  const hooks = { shouldCancel: controls.shouldCancel };
  const started = performance.now();
  /** How much of a batch's time, or of its bytes, has been used. */
  const share = () =>
    Math.max((performance.now() - started) / (1000 * task.batchSeconds), packed.byteLength / MAX_BATCH_BYTES);

  let isEnding = false;
  for (const [place, index] of task.indices.entries()) {
    controls.beginSolve();
    const outcome = sweep.solver.solvePoint(index, valuesAt(sweep.points, index), hooks);
    const { result } = outcome;
    if (result?.termination === 'cancelled') break;
    packed.add(trimmed(outcome, task.keep));
    if (result) solveSeconds.push(result.solveSeconds);
    if (share() > OVERRUN || controls.shouldCancel()) break;
    const remainingMs = ((performance.now() - started) * (task.indices.length - place - 1)) / (place + 1);
    if (!isEnding && (isEnding = remainingMs < NOTICE_MS)) controls.announceEnd();
  }

  const built = packed.build();
  const pointsPerBatch = Math.min(Math.max(Math.floor(built.totals.finished / share()), 1), MAX_BATCH_POINTS);
  return { type: 'solved', packed: built, pointsPerBatch, solveSeconds };
}
