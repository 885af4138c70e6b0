import type { Problem } from './problem.js';
import { forEachPacked, packedIndex, packedSize, packedValue } from './semidefinite.js';
import { addEntry, emptyMatrix, filled } from './sparse.js';

/**
 * Semidefinite matrix variables, as MOSEK and CBF state them beside the scalar ones. In a Problem they come after
 * those: each as its lower triangle, column by column and unscaled, with a semidefinite cone after all other cones.
 */
export class MatrixVariables {
  /** The number of their entries. */
  readonly size: number;
  /** Where each begins among those entries. */
  private readonly starts: number[];

  constructor(
    private readonly scalarCount: number,
    readonly orders: readonly number[],
  ) {
    let size = 0;
    this.starts = orders.map((order) => (size += packedSize(order)) - packedSize(order));
    this.size = size;
  }

  /** The column and coefficient for the entry (i, j) of a symmetric C in the inner product of C and a variable. */
  term(variable: number, i: number, j: number, value: number): [column: number, coefficient: number] {
    const column = this.scalarCount + this.starts[variable] + packedIndex(this.orders[variable], i, j);
    return [column, i === j ? value : 2 * value];
  }

  /** Appends the variables and their cones to a problem of the scalar ones, whose matrices may already use them. */
  appendTo(
    problem: Problem,
    costs: [column: number, coefficient: number][],
    names: readonly string[] = [],
  ): Problem {
    if (this.size === 0) return problem;
    const { objective, variables } = problem;
    const linear = objective.linear.concat(filled(this.size, 0));
    for (const [column, cost] of costs) linear[column] += cost;
    const { matrix, offset = [], cones } = problem.conic ?? { matrix: emptyMatrix(), cones: [] };
    const entryNames: string[] = [];
    this.orders.forEach((order, k) => {
      forEachPacked(order, (index, i, j) => {
        addEntry(matrix, offset.push(0) - 1, this.scalarCount + this.starts[k] + index, packedValue(i, j, 1));
        entryNames.push(names[k] ? `${names[k]}[${i},${j}]` : '');
      });
      cones.push({ type: 'semidefinite', dim: packedSize(order), ...(names[k] && { name: names[k] }) });
    });
    const free = filled(this.size, null);
    const isNamed = variables.names !== undefined || names.some(Boolean);
    return {
      ...problem,
      objective: { ...objective, linear },
      variables: {
        ...variables,
        count: linear.length,
        lower: variables.lower?.concat(free),
        upper: variables.upper?.concat(free),
        ...(isNamed && { names: (variables.names ?? filled(this.scalarCount, '')).concat(entryNames) }),
      },
      conic: { matrix, offset, cones },
    };
  }

  /** A variable's lower triangle, column by column, from a Result's x. */
  primal(x: readonly number[], variable: number): number[] {
    const first = this.scalarCount + this.starts[variable];
    return x.slice(first, first + packedSize(this.orders[variable]));
  }

  /** The same for the multiplier of its cone, from a Result's conic duals. */
  dual(conic: readonly number[], variable: number): number[] {
    const first = conic.length - this.size + this.starts[variable];
    const triangle: number[] = [];
    forEachPacked(this.orders[variable], (index, i, j) =>
      triangle.push(conic[first + index] / packedValue(i, j, 1)),
    );
    return triangle;
  }
}
