import {
  valuesAt,
  type PlanInputs,
  type DatasetWindow,
  type Limits,
  type PointOutcome,
  type SolveHooks,
  type Sweep,
  type SweepLayout,
} from '@coneyard/models';
import { parseSweep } from './parse-sweep.js';
import { planSweep } from './plan.js';
import { SweepSolver } from './sweep-solver.js';

export interface SweepSettings extends PlanInputs {
  limits?: Partial<Limits>;
  hooks?: SolveHooks;
}

/** Iterating solves the points one at a time, in index order, and keeps none. It ends early when cancelled. */
export interface SweepRun extends Iterable<PointOutcome> {
  count: number;
  layout: SweepLayout;
  dataset?: DatasetWindow;
}

/** Checks the sweep at once, and throws an InputError if it is wrong whatever the values of its parameters. */
export function solveSweep(sweep: Sweep, { limits, hooks, ...inputs }: SweepSettings = {}): SweepRun {
  const checked = parseSweep(sweep, limits);
  const { template, points, layout, dataset } = planSweep(checked, inputs, limits);
  return {
    count: points.count,
    layout,
    dataset,
    *[Symbol.iterator]() {
      const solver = new SweepSolver(template, checked.options);
      try {
        for (let index = 0; index < points.count && !hooks?.shouldCancel?.(); index++) {
          const outcome = solver.solvePoint(index, valuesAt(points, index), hooks);
          if (outcome.result?.termination === 'cancelled') return;
          yield outcome;
        }
      } finally {
        solver.dispose();
      }
    },
  };
}
