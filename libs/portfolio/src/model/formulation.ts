import type { Bounds, Cone, Problem, SparseMatrix } from '@coneyard/models';
import { filled, type Vector } from '../common/dense.js';
import { sparseMatrix } from '../common/triplets.js';

/** `coefficient` times one variable, or a row of coefficients for the variables from `first` on, times `times`. */
export type Term = { variable: number; coefficient: number } | { first: number; row: Vector; times: number };

/** A sum of terms and plain numbers. */
export type Affine = (Term | number)[];

export const term = (variable: number, coefficient = 1): Term => ({ variable, coefficient });
export const terms = (first: number, row: Vector, times = 1): Term => ({ first, row, times });

export function scaled(affine: Affine, factor: number): Affine {
  return affine.map((part) => {
    if (typeof part === 'number') return part * factor;
    return 'row' in part
      ? terms(part.first, part.row, part.times * factor)
      : term(part.variable, part.coefficient * factor);
  });
}

interface Limited {
  lower: Bounds;
  upper: Bounds;
  names: string[];
}

/** Collects named variables, constraints and cones into a Problem. */
export class Formulation {
  private readonly variables: Limited = { lower: [], upper: [], names: [] };
  private readonly constraints: Limited = { lower: [], upper: [], names: [] };
  private readonly constraintRows: Affine[] = [];
  private readonly conicRows: Affine[] = [];
  private readonly cones: Cone[] = [];
  private readonly integer: number[] = [];

  /** Adds a variable per name and returns the index of the first. */
  addVariables(names: string[], lower: number | null | Bounds = null, upper: Bounds = []): number {
    const first = this.variables.names.length;
    names.forEach((name, k) => {
      this.variables.names.push(name);
      this.variables.lower.push(Array.isArray(lower) ? lower[k] : lower);
      this.variables.upper.push(upper[k] ?? null);
    });
    return first;
  }

  addBinary(name: string): number {
    const variable = this.addVariables([name], 0, [1]);
    this.integer.push(variable);
    return variable;
  }

  constrain(name: string, affine: Affine, lower: number | null, upper: number | null = null): void {
    const constant = constantOf(affine);
    this.constraintRows.push(affine);
    this.constraints.names.push(name);
    this.constraints.lower.push(lower === null ? null : lower - constant);
    this.constraints.upper.push(upper === null ? null : upper - constant);
  }

  addCone(cone: Omit<Cone, 'dim'>, entries: Affine[]): void {
    for (const entry of entries) this.conicRows.push(entry);
    this.cones.push({ ...cone, dim: entries.length });
  }

  get size(): Record<'variables' | 'constraints' | 'conicRows' | 'cones' | 'nonzeros', number> {
    const { variables, constraintRows, conicRows, cones } = this;
    return {
      variables: variables.names.length,
      constraints: constraintRows.length,
      conicRows: conicRows.length,
      cones: cones.length,
      nonzeros: countEntries(constraintRows) + countEntries(conicRows),
    };
  }

  toProblem(sense: Problem['objective']['sense'], affine: Affine, quadratic?: SparseMatrix): Problem {
    const { constraintRows, conicRows, cones, integer } = this;
    const count = this.variables.names.length;
    const entries = matrixOf([affine]);
    const linear = filled(count, 0);
    entries.cols.forEach((col, k) => (linear[col] += entries.values[k]));
    return {
      objective: { sense, linear, ...(quadratic && { quadratic }), constant: constantOf(affine) },
      variables: { count, ...this.variables, ...(integer.length > 0 && { integer }) },
      ...(constraintRows.length > 0 && {
        constraints: { count: constraintRows.length, matrix: matrixOf(constraintRows), ...this.constraints },
      }),
      ...(cones.length > 0 && {
        conic: { matrix: matrixOf(conicRows), offset: conicRows.map(constantOf), cones },
      }),
    };
  }
}

function constantOf(affine: Affine): number {
  let constant = 0;
  for (const part of affine) if (typeof part === 'number') constant += part;
  return constant;
}

function countEntries(affines: Affine[]): number {
  let count = 0;
  for (const affine of affines) {
    for (const part of affine) if (typeof part !== 'number') count += 'row' in part ? part.row.length : 1;
  }
  return count;
}

function matrixOf(affines: Affine[]): SparseMatrix {
  return sparseMatrix(countEntries(affines), (matrix) =>
    affines.forEach((affine, row) => {
      for (const part of affine) {
        if (typeof part === 'number') continue;
        if ('row' in part) matrix.addRun(row, part.first, part.row, part.times);
        // A single term stays when it is zero, so that a parameter passing through zero keeps the structure.
        else matrix.add(row, part.variable, part.coefficient);
      }
    }),
  );
}
