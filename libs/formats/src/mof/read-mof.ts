// JuMP's .mof.json: a list of constraints, each a function in a set.
import { InputError, parseWith, quote, type Problem } from '@coneyard/models';
import { boundOrInfinity } from '../common/infinite-bounds.js';
import {
  addQuadraticEntry,
  addTerm,
  emptyExpression,
  ProblemDraft,
  type DraftVariable,
  type Expression,
} from '../common/problem-draft.js';
import type { ReadSettings } from '../common/read-settings.js';
import { REFUSALS } from '../common/refusals.js';
import { FUNCTIONS, kindOf, mofSchema, type QuadraticTerm, type Tagged, type Term } from './mof-schema.js';
import { VECTOR_SETS } from './vector-sets.js';

/** For each set that is an interval, the keys of its lower and its upper end. */
const INTERVALS = new Map<string, [lower?: string, upper?: string]>([
  ['LessThan', [undefined, 'upper']],
  ['GreaterThan', ['lower']],
  ['Interval', ['lower', 'upper']],
  ['EqualTo', ['value', 'value']],
  ['Parameter', ['value', 'value']],
]);

export function isMof(document: unknown): boolean {
  const { version, variables } = (document ?? {}) as Record<string, unknown>;
  return version !== undefined && Array.isArray(variables);
}

export function readMof(document: unknown, settings: ReadSettings): Problem {
  return new MofReader(settings).read(document);
}

class MofReader {
  private readonly draft: ProblemDraft;
  private readonly variables = new Map<string, DraftVariable>();
  /** The part of the document that is being read. */
  private field = 'variables';

  constructor(private readonly settings: ReadSettings) {
    this.draft = new ProblemDraft(settings, () => ({ field: this.field }));
  }

  read(document: unknown): Problem {
    const { draft } = this;
    const { name, variables, objective, constraints } = parseWith(mofSchema, document);
    if (variables.length === 0) this.fail(REFUSALS.noVariables);
    for (const { name } of variables) {
      if (this.variables.has(name)) this.fail(`the variable ${quote(name)} is declared twice`);
      this.variables.set(name, draft.addVariable(name));
    }
    draft.name = name;
    this.field = 'objective';
    if (objective.sense !== 'feasibility') {
      const rows = this.readFunction(objective.function ?? this.fail('is required', 'function'));
      if (rows.length !== 1) this.fail('several objectives are not supported', 'function');
      [draft.sense, draft.objective] = [objective.sense === 'max' ? 'maximize' : 'minimize', rows[0]];
    }
    constraints.forEach((constraint, k) => {
      this.field = `constraints[${k}]`;
      const rows = this.readFunction(constraint.function);
      const kind = kindOf(constraint.function);
      if (kind.startsWith('Vector')) this.addVectorConstraint(constraint.name ?? '', rows, constraint.set);
      else
        this.addScalarConstraint(constraint.name ?? '', rows[0], constraint.set, kind.endsWith('Variable'));
    });
    return draft.toProblem();
  }

  private addScalarConstraint(name: string, row: Expression, set: Tagged, isVariable: boolean): void {
    const kind = kindOf(set);
    const variable = isVariable ? this.draft.variables[row.cols[0]] : undefined;
    let [lower, upper] = [-Infinity, Infinity];
    const ends = INTERVALS.get(kind);
    if (ends) {
      [lower, upper] = [this.end(set, ends[0], -Infinity), this.end(set, ends[1], Infinity)];
    } else if (variable && (kind === 'Integer' || kind === 'ZeroOne')) {
      variable.isInteger = true;
      if (kind === 'ZeroOne') [lower, upper] = [0, 1];
    } else if (kind === 'Semicontinuous' || kind === 'Semiinteger') {
      if (!this.settings.relax) this.fail(REFUSALS.semicontinuous, 'set');
      [lower, upper] = [
        Math.min(this.end(set, 'lower', -Infinity), 0),
        Math.max(this.end(set, 'upper', Infinity), 0),
      ];
    } else {
      this.fail(`the set ${quote(kind)} is not supported for this function`, 'set');
    }
    // Bounds that contradict each other make a model infeasible, not malformed, so the later one becomes a row.
    if (!variable || lower > variable.upper || upper < variable.lower)
      return this.draft.addConstraint(name, row, lower, upper);
    [variable.lower, variable.upper] = [Math.max(variable.lower, lower), Math.min(variable.upper, upper)];
  }

  private addVectorConstraint(name: string, rows: Expression[], set: Tagged): void {
    const kind = kindOf(set);
    const parameter = (key: string) => this.number(set, key);
    const quadraticSide = { Nonnegatives: [0, Infinity], Nonpositives: [-Infinity, 0] }[kind];
    const { size, add } =
      VECTOR_SETS.get(kind) ?? this.fail(`the set ${quote(kind)} is not supported`, 'set');
    if (size(parameter) !== rows.length)
      this.fail(`has ${rows.length} rows but its set needs ${size(parameter)}`, 'function');
    if (rows.length === 0) return;
    if (!rows.some((row) => row.quadratic)) return add({ draft: this.draft, name, rows, parameter });
    if (!quadraticSide)
      this.fail(`a quadratic function in the set ${quote(kind)} is not supported`, 'function');
    for (const row of rows) this.draft.addConstraint(name, row, quadraticSide[0], quadraticSide[1]);
  }

  /** An end of an interval. Julia writes an infinite one as null. */
  private end(set: Tagged, key: string | undefined, infinity: number): number {
    if (key === undefined || (set[key] === null && key !== 'value')) return infinity;
    const value = boundOrInfinity(this.number(set, key));
    return value === -infinity ? this.fail('this bounds an item to an infinite value', `set.${key}`) : value;
  }

  private number(set: Tagged, key: string): number {
    const value = set[key];
    return typeof value === 'number'
      ? value
      : this.fail(`expected a number, got ${quote(value)}`, `set.${key}`);
  }

  /** A scalar function is one row. */
  private readFunction(given: Tagged): Expression[] {
    const root = `${this.field}.function`;
    const single = (variable: string) => this.expression(0, [{ coefficient: 1, variable }]);
    switch (kindOf(given)) {
      case 'Variable':
        return [single(parseWith(FUNCTIONS.Variable, given, root).name)];
      case 'SingleVariable':
        return [single(parseWith(FUNCTIONS.SingleVariable, given, root).variable)];
      case 'VectorOfVariables':
        return parseWith(FUNCTIONS.VectorOfVariables, given, root).variables.map(single);
      case 'ScalarAffineFunction': {
        const { constant, terms } = parseWith(FUNCTIONS.ScalarAffineFunction, given, root);
        return [this.expression(constant, terms)];
      }
      case 'ScalarQuadraticFunction': {
        const parsed = parseWith(FUNCTIONS.ScalarQuadraticFunction, given, root);
        return [this.expression(parsed.constant, [...parsed.affine_terms, ...parsed.quadratic_terms])];
      }
      case 'VectorAffineFunction': {
        const { constants, terms } = parseWith(FUNCTIONS.VectorAffineFunction, given, root);
        return this.rows(constants, terms);
      }
      case 'VectorQuadraticFunction': {
        const parsed = parseWith(FUNCTIONS.VectorQuadraticFunction, given, root);
        return this.rows(parsed.constants, [...parsed.affine_terms, ...parsed.quadratic_terms]);
      }
      default:
        return this.fail(`the function ${quote(kindOf(given))} is not supported`, 'function');
    }
  }

  private rows(
    constants: number[],
    terms: { output_index: number; scalar_term: Term | QuadraticTerm }[],
  ): Expression[] {
    const byRow = constants.map((): (Term | QuadraticTerm)[] => []);
    for (const { output_index: row, scalar_term: term } of terms) {
      (
        byRow[row - 1] ?? this.fail(`output_index ${row} is beyond the ${byRow.length} constants`, 'function')
      ).push(term);
    }
    return constants.map((constant, i) => this.expression(constant, byRow[i]));
  }

  /** A quadratic term's coefficient is an entry of Q in x'Qx/2, as in a Problem. */
  private expression(constant: number, terms: (Term | QuadraticTerm)[]): Expression {
    const expression = emptyExpression(constant);
    const indexOf = (name: string) =>
      this.variables.get(name)?.index ?? this.fail(`the variable ${quote(name)} is not declared`, 'function');
    for (const term of terms) {
      if ('variable' in term) addTerm(expression, indexOf(term.variable), term.coefficient);
      else
        addQuadraticEntry(expression, indexOf(term.variable_1), indexOf(term.variable_2), term.coefficient);
    }
    return expression;
  }

  private fail(reason: string, part?: string): never {
    throw new InputError(reason, { field: part ? `${this.field}.${part}` : this.field });
  }
}
