import { at, type Workspace } from '../memory/workspace.js';
import { modelRecord, type Model } from '../model/model.js';
import { copyOfReals } from '../sparse/allocate.js';
import { newMatrix } from '../sparse/kernel-matrix.js';
import { firstRows, NO_ROWS, withoutEmptyEnd } from '../sparse/row-matrix.js';
import { formRecord } from './kernel-form.js';
import { LINEAR, type BasicCone, type Rewriting, type RowForm } from './row-form.js';

/** A weighted sum of at most two items of the model. Items past the model's own are added variables. */
export interface Term {
  item: number;
  factor: number;
  otherItem: number;
  otherFactor: number;
}

export function term(item: number, factor = 1, otherItem = 0, otherFactor = 0): Term {
  return { item, factor, otherItem, otherFactor };
}

/** Writes a model's items as the rows of a RowForm in a workspace. It begins with the bounds and the constraints. */
export class RowWriter {
  /** With room for the most rows that there can be. */
  private readonly room: RowForm;
  private readonly record: number;
  private addedVariables = 0;

  constructor(
    private readonly model: Model,
    private readonly workspace: Workspace,
  ) {
    // A cone's rows are each used at most twice, and each brings at most two rows of added variables.
    const conicCount = model.lower.length - model.firstConicItem;
    const mostRows = model.lower.length + 2 * conicCount;
    const { start, rowCount } = model.rows;
    const mostEntries =
      2 * start[rowCount] - start[rowCount - conicCount] + model.variableCount + 2 * conicCount;
    this.room = {
      linear: model.linear,
      quadratic: withoutEmptyEnd(model.quadratic),
      constant: 0,
      matrix: newMatrix(workspace, mostRows, mostEntries),
      lower: workspace.bareReals(mostRows),
      upper: workspace.bareReals(mostRows),
      coneOf: workspace.ints(mostRows),
      cones: [],
    };
    this.record = workspace.kernels.newRowWriter(
      modelRecord(workspace, model.home?.workspace === workspace ? model : { ...model, quadratic: NO_ROWS }),
      formRecord(workspace, this.room),
      model.lower.length + conicCount,
    );
    workspace.kernels.writeBoundedItems(this.record);
  }

  addVariable(): Term {
    return term(this.model.lower.length + this.addedVariables++);
  }

  /** The conic items from `first` on, each with one sign. */
  addLinear(type: 'zero' | 'nonnegative' | 'nonpositive', first: number, dim: number): void {
    const [hasLower, hasUpper] = [Number(type !== 'nonpositive'), Number(type !== 'nonnegative')];
    this.workspace.kernels.writeConicItems(this.record, first, first + dim, hasLower, hasUpper, LINEAR);
  }

  addNonnegative(value: Term): void {
    this.addTerm(value, LINEAR);
  }

  /** A cone of some terms, and then of the items [begin, end) as they are. */
  addCone(kind: BasicCone['kind'], terms: Term[], begin = 0, end = 0, alpha = 0): void {
    const { cones } = this.room;
    for (let k = 0; k < terms.length; k++) this.addTerm(terms[k], cones.length);
    if (end > begin) this.workspace.kernels.writeConicItems(this.record, begin, end, 1, 0, cones.length);
    cones.push({ kind, dim: terms.length + end - begin, alpha });
  }

  finish(): Rewriting {
    const { workspace, record, room } = this;
    const { variableCount, lower } = this.model;
    const rowCount = workspace.kernels.writtenRowCount(record);
    const linear = workspace.reals(variableCount + this.addedVariables);
    linear.set(room.linear);
    return {
      form: {
        linear,
        quadratic: room.quadratic,
        constant: 0,
        matrix: firstRows(room.matrix, rowCount),
        lower: room.lower.subarray(0, rowCount),
        upper: room.upper.subarray(0, rowCount),
        coneOf: room.coneOf.subarray(0, rowCount),
        cones: room.cones,
      },
      restore(solution) {
        const y = workspace.bareReals(lower.length);
        workspace.kernels.restoreItems(record, at(solution.y, 0), at(y, 0));
        return { x: copyOfReals(solution.x.subarray(0, variableCount)), y: copyOfReals(y) };
      },
    };
  }

  private addTerm({ item, factor, otherItem, otherFactor }: Term, cone: number): void {
    this.workspace.kernels.writeTerm(this.record, item, factor, otherItem, otherFactor, cone);
  }
}
