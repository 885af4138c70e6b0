import {
  type Bounds,
  type Cone,
  type Problem,
  type SparseMatrix,
  addEntry,
  emptyMatrix,
} from '@coneyard/models';
import type { Vector } from './dense.js';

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
  private readonly constraintMatrix = emptyMatrix();
  private readonly conic = { matrix: emptyMatrix(), offset: [] as number[], cones: [] as Cone[] };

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

  constrain(name: string, affine: Affine, lower: number | null, upper: number | null = null): void {
    const constant = appendRow(this.constraintMatrix, this.constraints.names.length, affine);
    this.constraints.names.push(name);
    this.constraints.lower.push(lower === null ? null : lower - constant);
    this.constraints.upper.push(upper === null ? null : upper - constant);
  }

  addCone(cone: Omit<Cone, 'dim'>, entries: Affine[]): void {
    const { matrix, offset, cones } = this.conic;
    for (const entry of entries) offset.push(appendRow(matrix, offset.length, entry));
    cones.push({ ...cone, dim: entries.length });
  }

  toProblem(sense: Problem['objective']['sense'], affine: Affine, quadratic?: SparseMatrix): Problem {
    const count = this.variables.names.length;
    const entries = emptyMatrix();
    const constant = appendRow(entries, 0, affine);
    const linear = new Array<number>(count).fill(0);
    entries.cols.forEach((col, k) => (linear[col] += entries.values[k]));
    const rows = this.constraints.names.length;
    return {
      objective: { sense, linear, ...(quadratic && { quadratic }), constant },
      variables: { count, ...this.variables },
      ...(rows > 0 && { constraints: { count: rows, matrix: this.constraintMatrix, ...this.constraints } }),
      ...(this.conic.cones.length > 0 && { conic: this.conic }),
    };
  }
}

/** Appends the terms of `affine` as one row, and returns its constant. */
function appendRow(matrix: SparseMatrix, row: number, affine: Affine): number {
  let constant = 0;
  for (const part of affine) {
    if (typeof part === 'number') constant += part;
    // A single term stays when it is zero, so that a parameter passing through zero keeps the structure.
    else if ('variable' in part) addEntry(matrix, row, part.variable, part.coefficient);
    else {
      for (let k = 0; k < part.row.length; k++) {
        if (part.row[k] !== 0) addEntry(matrix, row, part.first + k, part.row[k] * part.times);
      }
    }
  }
  return constant;
}
