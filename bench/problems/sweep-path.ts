import type { Problem } from '@coneyard/models';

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

export function problemBetween(near: Problem, far: Problem, position: number): Problem {
  const blend = <T extends number | null>(from: T[], to: T[] = from) =>
    from.map((entry, i) => (entry === null ? entry : entry + position * ((to[i] as number) - entry)) as T);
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
