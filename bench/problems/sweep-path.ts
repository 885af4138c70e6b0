import type { Problem, ProblemTemplate, Real } from '@coneyard/models';

/** Problems on a straight line between two that differ only in their costs and their constraints' bounds. */
export interface SweepPath {
  near: Problem;
  far: Problem;
  /** From 0 at `near` to 1 at `far`. */
  positions: number[];
}

export interface SweepCase {
  name: string;
  build: () => SweepPath;
}

type Mix<Mixed> = (from: number, to: number) => Mixed;

/** The near problem, with each cost and bound that differs in the far one replaced by what `mix` makes of the two. */
export function blendProblems(near: Problem, far: Problem, mix: Mix<number>): Problem;
export function blendProblems(near: Problem, far: Problem, mix: Mix<Real>): ProblemTemplate;
export function blendProblems(near: Problem, far: Problem, mix: Mix<Real>): ProblemTemplate {
  const blend = <T extends number | null>(from: T[], to: T[] = from) =>
    from.map((entry, i) => (entry === to[i] ? entry : mix(Number(entry), Number(to[i]))));
  const { objective, constraints } = near;
  return {
    ...near,
    objective: { ...objective, linear: blend(objective.linear, far.objective.linear) },
    constraints: constraints && {
      ...constraints,
      lower: constraints.lower && blend(constraints.lower, far.constraints?.lower),
      upper: constraints.upper && blend(constraints.upper, far.constraints?.upper),
    },
  };
}

export function problemBetween(near: Problem, far: Problem, position: number): Problem {
  return blendProblems(near, far, (from, to) => from + position * (to - from));
}
