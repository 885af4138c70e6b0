import type { Problem } from '@coneyard/models';
import { ScaledProblem } from '../ipm/scaled-problem.js';
import { requireRoomForCones } from '../kkt/semidefinite/memory.js';
import { Workspace } from '../memory/workspace.js';
import { modelIn, quadraticIn, type Model } from '../model/model.js';
import { USUAL_FORMULATION, type Formulation } from '../prepare/prepare.js';
import type { RowMatrix } from '../sparse/row-matrix.js';

/** A problem's Q in the kernels' memory, and all that it was made from. */
interface AssembledQuadratic extends Pick<Problem['objective'], 'quadratic' | 'sense'> {
  variableCount: number;
  matrix: RowMatrix;
  /** The rest of the model begins here. */
  end: number;
}

/** Memory and the problem that was last loaded into it, whose analysis and solution serve the next. */
export class ProblemCache {
  readonly workspace: Workspace = Workspace.acquire();
  /** Holds the model, and the steps from it to the method's form, which every load replaces. */
  private readonly preparation = Workspace.acquire();
  private last?: ScaledProblem;
  private assembled?: AssembledQuadratic;

  /** Lends a cache of its own to one piece of work. */
  static using<T>(work: (cache: ProblemCache) => T): T {
    const cache = new ProblemCache();
    try {
      return work(cache);
    } finally {
      cache.release();
    }
  }

  release(): void {
    this.preparation.release();
    this.workspace.release();
  }

  /** The entries of the factor, and the arithmetic operations that one factorisation takes. */
  get factorSize(): { entries: number; operations: number } {
    const kkt = this.last?.embedding.kkt;
    return { entries: kkt?.factorEntries ?? 0, operations: kkt?.factorOperations ?? 0 };
  }

  get hasSolution(): boolean {
    return this.last?.hasSolution ?? false;
  }

  /** The model of the problem, which lasts until the next one. If `isImmutable`, the two may share their Q. */
  modelOf(problem: Problem, isImmutable = false): Model {
    if (!isImmutable) this.assembled = undefined;
    const { matrix, end } = this.quadraticOf(problem);
    return this.preparation.keepOnly(() => modelIn(this.preparation, problem, matrix), end);
  }

  /** The formulation is by default the last one, if that led to an optimum: what suited one problem suits the next. */
  load(
    model: Model,
    formulation: Formulation = this.last?.hasSolution ? this.last.formulation : USUAL_FORMULATION,
  ): ScaledProblem {
    const { last } = this;
    if (last?.model === model && last.formulation === formulation) return last;
    if (!last) requireRoomForCones(this.workspace, model.cones);
    // Forgotten first: a refusal part-way leaves its memory overwritten.
    this.last = undefined;
    return (this.last = new ScaledProblem(model, formulation, this.preparation, this.workspace, last));
  }

  private quadraticOf(problem: Problem): AssembledQuadratic {
    const { assembled: last, preparation } = this;
    const { quadratic, sense } = problem.objective;
    const variableCount = problem.variables.count;
    if (last?.sense === sense && last.quadratic === quadratic && last.variableCount === variableCount)
      return last;
    this.assembled = undefined;
    const matrix = preparation.keepOnly(() => quadraticIn(preparation, problem));
    return (this.assembled = { quadratic, sense, variableCount, matrix, end: preparation.keptEnd });
  }
}
