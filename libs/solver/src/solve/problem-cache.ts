import { ScaledProblem } from '../ipm/scaled-problem.js';
import { Workspace } from '../memory/workspace.js';
import type { Model } from '../model/model.js';
import { USUAL_FORMULATION, type Formulation } from '../prepare/prepare.js';

/** A workspace and the problem that was last loaded into it, whose analysis and solution serve the next. */
export class ProblemCache {
  readonly workspace: Workspace = Workspace.acquire();
  private last?: ScaledProblem;

  /** The entries of the factor, and the arithmetic operations that one factorisation takes. */
  get factorSize(): { entries: number; operations: number } {
    const kkt = this.last?.embedding.kkt;
    return { entries: kkt?.factorEntries ?? 0, operations: kkt?.factorOperations ?? 0 };
  }

  load(model: Model, formulation: Formulation = USUAL_FORMULATION): ScaledProblem {
    const { last } = this;
    if (last?.model === model && last.formulation === formulation) return last;
    // Forgotten first: a refusal part-way leaves its memory overwritten.
    this.last = undefined;
    return (this.last = new ScaledProblem(model, formulation, this.workspace, last));
  }
}
