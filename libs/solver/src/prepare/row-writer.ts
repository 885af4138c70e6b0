import type { Workspace } from '../memory/workspace.js';
import type { Model } from '../model/model.js';
import { copyOfReals, newReals } from '../sparse/allocate.js';
import { RowBuilder } from '../sparse/assemble.js';
import { LINEAR, type BasicCone, type Rewriting } from './row-form.js';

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

/** Writes a model's items as the rows of a RowForm in a workspace, and remembers which row came from which. */
export class RowWriter {
  private readonly builder: RowBuilder;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly coneOf: Int32Array;
  private readonly cones: BasicCone[] = [];
  /** Triples of a row, an item and the item's factor in that row. */
  private readonly origins: Float64Array;
  private originCount = 0;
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
    this.builder = new RowBuilder(mostRows, mostEntries, workspace);
    this.lower = workspace.bareReals(mostRows);
    this.upper = workspace.bareReals(mostRows);
    this.coneOf = workspace.ints(mostRows);
    this.origins = newReals(3 * (model.lower.length + conicCount));
  }

  addVariable(): Term {
    return term(this.model.lower.length + this.addedVariables++);
  }

  addRange(item: number, lower: number, upper: number): void {
    if (lower === -Infinity && upper === Infinity) return;
    this.addItem(item, 1);
    this.endRow(lower, upper, LINEAR);
  }

  addNonnegative(value: Term): void {
    this.addTerm(value, LINEAR);
  }

  addCone(kind: BasicCone['kind'], rows: Term[], alpha = 0): void {
    for (const row of rows) this.addTerm(row, this.cones.length);
    this.cones.push({ kind, dim: rows.length, alpha });
  }

  finish(): Rewriting {
    const { origins, originCount } = this;
    const { variableCount, quadratic, lower } = this.model;
    const itemCount = lower.length;
    const matrix = this.builder.finish();
    const linear = this.workspace.reals(variableCount + this.addedVariables);
    linear.set(this.model.linear);
    return {
      form: {
        linear,
        quadratic,
        constant: 0,
        matrix,
        lower: this.lower.subarray(0, matrix.rowCount),
        upper: this.upper.subarray(0, matrix.rowCount),
        coneOf: this.coneOf.subarray(0, matrix.rowCount),
        cones: this.cones,
      },
      restore(solution) {
        const y = newReals(itemCount);
        for (let k = 0; k < originCount; k += 3) y[origins[k + 1]] += origins[k + 2] * solution.y[origins[k]];
        return { x: copyOfReals(solution.x.subarray(0, variableCount)), y };
      },
    };
  }

  private addTerm({ item, factor, otherItem, otherFactor }: Term, cone: number): void {
    const { lower, variableCount } = this.model;
    if (item >= lower.length) {
      this.builder.add(variableCount + item - lower.length, factor);
      return this.endRow(0, Infinity, cone);
    }
    this.addItem(item, factor);
    if (otherFactor === 0) return this.endRow(factor * lower[item], Infinity, cone);
    this.addItem(otherItem, otherFactor);
    this.endRow(factor * lower[item] + otherFactor * lower[otherItem], Infinity, cone);
  }

  private addItem(item: number, factor: number): void {
    const { rows, variableCount } = this.model;
    if (item < variableCount) this.builder.add(item, factor);
    else this.builder.addRow(rows, item - variableCount, factor);
    this.origins[this.originCount++] = this.builder.rowCount;
    this.origins[this.originCount++] = item;
    this.origins[this.originCount++] = factor;
  }

  private endRow(lower: number, upper: number, cone: number): void {
    const row = this.builder.endRow();
    this.lower[row] = lower;
    this.upper[row] = upper;
    this.coneOf[row] = cone;
  }
}
