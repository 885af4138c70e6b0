// A planted problem, written differently, and the judgement of an answer to it in the original's terms.
import type { Problem, Result } from '@coneyard/models';
import { primalError } from '../src/check/measure.js';
import { modelOf } from '../src/model/model.js';
import { METAMORPHOSES, withBindingHugeBlock, type Metamorphosis, type Variant } from './metamorphoses.js';
import { plant, type Family } from './planted.js';
import { seeded } from './random.js';

const FAMILIES: Family[] = [
  'mixed',
  '3-dimensional',
  'linear',
  'degenerate linear',
  'quadratic',
  'singular quadratic',
  'infeasible',
  'unbounded',
  'infeasible linear',
  'unbounded linear',
];
const TOLERANCE = 1e-6;
const SOLVER_TOLERANCE = 1e-8;

function chain(...steps: Metamorphosis[]): Metamorphosis {
  return (problem, random) =>
    steps.reduce<Variant>(
      (last, step) => {
        const next = step(last.problem, random);
        const recover = (x: number[]) => {
          const before = next.recover?.(x) ?? x;
          return last.recover?.(before) ?? before;
        };
        return { problem: next.problem, recover };
      },
      { problem },
    );
}

const CHANGES = {
  ...METAMORPHOSES,
  'a tightly linked huge block': withBindingHugeBlock,
  'two of these': (problem, random) =>
    chain(random.pick(Object.values(METAMORPHOSES)), random.pick(Object.values(METAMORPHOSES)))(
      problem,
      random,
    ),
} satisfies Record<string, Metamorphosis>;

export type Change = keyof typeof CHANGES;
export const METAMORPHIC_CHANGES = Object.keys(CHANGES) as Change[];

export interface MetamorphicCase {
  family: Family;
  problem: Problem;
  /** What is wrong with a claim about the problem; undefined if nothing is. */
  fault: (result: Result) => string | undefined;
}

function objectiveTerms({ objective: { linear, quadratic } }: Problem, x: number[]): number[] {
  const terms = quadratic?.values.map((value, k) => {
    const [i, j] = [quadratic.rows[k], quadratic.cols[k]];
    return (i === j ? 0.5 : 1) * value * x[i] * x[j];
  });
  return [...linear.map((cost, j) => cost * x[j]), ...(terms ?? [])];
}

/** Some planted problems have optima of every size, and the terms of a huge one cancel only to the solver's tolerance. */
function objectiveError(problem: Problem, x: number[], objective: number): number {
  const terms = objectiveTerms(problem, x);
  const [value, size] = [
    terms.reduce((sum, term) => sum + term),
    terms.reduce((sum, term) => sum + Math.abs(term), 0),
  ];
  return Math.abs(value - objective) / (1 + Math.abs(objective) + (SOLVER_TOLERANCE / TOLERANCE) * size);
}

export function metamorphicCase(change: Change, seed: number, families = FAMILIES): MetamorphicCase {
  const family = families[seed % families.length];
  const original = plant(family, seed);
  const { problem, recover } = CHANGES[change](original.problem, seeded(~seed));
  const fault = ({ status, x: solution }: Result): string | undefined => {
    if (status !== original.status) return `${status}, not ${original.status}`;
    if (original.objective === undefined) return undefined;
    const x = recover?.(solution!) ?? solution!;
    const miss = objectiveError(original.problem, x, original.objective);
    const violation = primalError(modelOf(original.problem), Float64Array.from(x));
    if (!(miss <= TOLERANCE)) return `the original objective is off by ${miss.toExponential(1)}`;
    return violation <= TOLERANCE ? undefined : `the original is violated by ${violation.toExponential(1)}`;
  };
  return { family, problem, fault };
}
