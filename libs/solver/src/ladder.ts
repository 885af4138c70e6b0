import type { Answer } from './answer.js';
import { Attempt, type Outcome } from './attempt.js';
import { Instance } from './instance.js';
import { Workspace } from './kernel/workspace.js';
import type { Model } from './model.js';
import type { Run } from './run.js';
import { STRATEGIES, type Strategy } from './strategies.js';

/** An answer that misses the tolerance is still claimed, as `reduced_accuracy`, if it is within this. */
const REDUCED_ACCURACY = 1e-6;

export interface ClimbOptions {
  mayStartWarm?: boolean;
  strategies?: Strategy[];
  /** Tries to make a certificate of multipliers that nearly are one. */
  confirm?: (suspicion: Float64Array) => Answer | undefined;
}

/** Solves models by one strategy after another, and keeps the analysis and the last solution between them. */
export class Ladder {
  readonly workspace: Workspace = Workspace.acquire();
  private instance?: Instance;

  /** The entries of the factor, and the arithmetic operations that one factorisation takes. */
  get factorSize(): { entries: number; operations: number } {
    const kkt = this.instance?.engine.embedding.kkt;
    return { entries: kkt?.factorEntries ?? 0, operations: kkt?.factorOperations ?? 0 };
  }

  load(model: Model, strategy: Strategy = STRATEGIES[0]): Instance {
    const previous = this.instance;
    if (previous?.model === model && previous.strategy === strategy) return previous;
    // Forgotten first: a refusal part-way leaves the old engine overwritten.
    this.instance = undefined;
    return (this.instance = new Instance(model, strategy, this.workspace, previous));
  }

  /** Tries a warm start if allowed, and then each strategy, until an attempt does not stall. */
  climb(model: Model, run: Run, { mayStartWarm, strategies = STRATEGIES, confirm }: ClimbOptions): Outcome {
    const first = this.load(model);
    run.sayHeadings(first.engine.embedding.data, this.factorSize.entries);
    if (mayStartWarm && first.startWarm()) {
      const outcome = run.onTrial(() => this.attempt(first, run));
      if (outcome.termination === 'converged' || run.interruption()) return outcome;
      run.say(() => 'the warm start did not help; starting cold');
    }
    let best: Outcome | undefined;
    for (const strategy of strategies) {
      if (best) run.say(() => `no more progress; trying ${strategy.name}`);
      const instance = this.load(model, strategy);
      instance.startCold();
      const outcome = this.attempt(instance, run);
      if (outcome.termination === 'converged') return outcome;
      if (outcome.termination !== 'stalled') return this.settleFor(best, outcome, run);
      const certificate = outcome.suspicion && confirm?.(outcome.suspicion);
      if (certificate) return { termination: 'converged', answer: certificate };
      confirm = outcome.suspicion ? undefined : confirm;
      if (!best || outcome.answer.error < best.answer.error) best = outcome;
    }
    return this.settleFor(best, best as Outcome, run);
  }

  /** The stalled outcome if it is good enough to claim; otherwise the better answer, ending as the last did. */
  private settleFor(stalled: Outcome | undefined, last: Outcome, run: Run): Outcome {
    if (!stalled) return last;
    const { answer } = stalled;
    if (last.termination !== 'cancelled' && answer.error <= Math.max(REDUCED_ACCURACY, run.tolerance)) {
      return { answer, termination: answer.error <= run.tolerance ? 'converged' : 'reduced_accuracy' };
    }
    return answer.error < last.answer.error ? { ...last, answer } : last;
  }

  private attempt(instance: Instance, run: Run): Outcome {
    const outcome = new Attempt(instance, run).iterate();
    const isOptimal = outcome.termination === 'converged' && outcome.answer.status === 'optimal';
    if (isOptimal) instance.remember(instance.engine.best);
    return outcome;
  }
}
