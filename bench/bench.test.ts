import type { Problem, Result } from '@coneyard/models';
import { solve } from '@coneyard/solver';
import { describe, expect, test } from 'vitest';
import { OVER_EVERY_CONE } from '../libs/formats/test/solvable.js';
import { HIDDEN_FAULTS } from '../libs/solver/test/hidden-faults.js';
import { INFEASIBLE, UNBOUNDED } from '../test/support/problems.js';
import { brokenConditions } from './claim-check.js';
import { performanceRatios } from './compare/profile-plot.js';
import { withResults } from './compare/publish.js';
import type { RaceOutcome } from './compare/race.js';
import { meanRatio } from './compare/tables.js';
import type { CorpusEntry } from './corpus/reference.js';
import { summarise, type CorpusOutcome } from './corpus/summary.js';
import { judge } from './corpus/verdict.js';

const negated = (v: number[]) => v.map((entry) => -entry);

describe('the independent check', () => {
  test.each(OVER_EVERY_CONE)('takes the solution of $name, and nothing near it', (problem) => {
    const result = solve(problem);
    const [x, duals] = [result.x!, result.duals!];
    const broken = (change: Partial<Result>) => brokenConditions(problem, { ...result, ...change });
    expect(broken({})).toEqual([]);
    expect(broken({ x: x.with(0, x[0] + 1e-3) })).toContain('zero gap');
    expect(broken({ x: x.with(0, NaN) })).toEqual(['finite vectors of the right sizes']);
    expect(broken({ duals: { ...duals, conic: duals.conic.with(0, duals.conic[0] + 1e-3) } })).toContain(
      'stationarity',
    );
    expect(broken({ primalObjective: result.primalObjective! + 1e-3 })).toEqual(['the reported objective']);
  });

  test.each(OVER_EVERY_CONE.filter(({ conic }) => conic!.cones[0].type !== 'free'))(
    'sees that the optimum without the cone is outside it: $name',
    (problem) => {
      const { conic } = problem;
      const freed = solve({
        ...problem,
        conic: { ...conic!, cones: [{ type: 'free', dim: conic!.cones[0].dim }] },
      });
      const isInside = Math.abs(freed.primalObjective! - solve(problem).primalObjective!) < 1e-6;
      expect(brokenConditions(problem, freed)).toEqual(isInside ? [] : ['primal feasibility']);
    },
  );

  test.each(HIDDEN_FAULTS)('sees $name', ({ problem, claim }) => {
    expect(brokenConditions(problem, claim)).not.toEqual([]);
  });

  test('takes a certificate, and not its opposite', () => {
    const [infeasible, unbounded] = [INFEASIBLE, UNBOUNDED] as Problem[];
    const [farkas, ray] = [solve(infeasible), solve(unbounded)];
    const duals = { ...farkas.duals!, constraints: negated(farkas.duals!.constraints) };
    expect([brokenConditions(infeasible, farkas), brokenConditions(unbounded, ray)]).toEqual([[], []]);
    expect(brokenConditions(infeasible, { ...farkas, duals })).toEqual(['a Farkas ray']);
    expect(brokenConditions(unbounded, { ...ray, x: negated(ray.x!) })).toEqual(['an improving ray']);
  });
});

describe('the corpus', () => {
  const least: Problem = {
    objective: { sense: 'minimize', linear: [1] },
    variables: { count: 1, lower: [3] },
  };

  test.each([
    ['solved', { status: 'optimal', objective: 3 }, {}],
    ['solved', {}, {}],
    ['wrong', { objective: 3.0001 }, {}],
    ['wrong', { status: 'prim_infeas_cer' }, {}],
    ['wrong', {}, { x: [2] }],
    ['unsolved', { objective: 3 }, { status: 'unknown' }],
  ])('counts as %s, where %j is published, a result with %j', (verdict, published, change) => {
    const entry = { name: 'least', tolerance: 1e-6, ...published } as CorpusEntry;
    expect(judge(entry, least, { ...solve(least), ...change } as Result).verdict).toBe(verdict);
  });

  test.each([
    [true, ['solved', 'solved', 'solved']],
    [false, ['solved', 'solved', 'unsolved']],
    [false, ['solved', 'solved', 'wrong']],
  ])('passes (%s) three of 74 netlib problems that are %j', (passed, verdicts) => {
    const outcomes = verdicts.map((verdict) => ({ name: 'lp', group: 'netlib', verdict }) as CorpusOutcome);
    expect(summarise(outcomes, new Array(74).fill({ group: 'netlib' })).passed).toBe(passed);
  });
});

describe('the benchmark', () => {
  const run = (seconds: number) => ({ seconds: Math.abs(seconds), solved: seconds > 0 });
  // A negative time stands for a failure after that long.
  const outcomes = [
    [1, 8],
    [4, 2],
    [-1, 3],
    [5, -1],
  ].map(([ours, theirs]) => ({ solvers: { coneyard: run(ours), clarabel: run(theirs) } }) as RaceOutcome);

  test('averages ratios geometrically, over the problems that both solve', () => {
    expect(meanRatio(outcomes, 'clarabel', (ours, theirs) => ours.seconds / theirs.seconds)).toBeCloseTo(
      0.5,
      12,
    );
  });

  test('gives a failure no place in the profile, however fast', () => {
    expect(performanceRatios(outcomes, 'coneyard')).toEqual([1, 1, 2, Infinity]);
    expect(performanceRatios(outcomes, 'clarabel')).toEqual([1, 1, 8, Infinity]);
  });

  test('replaces its own part of the page, and only that', () => {
    const page = 'before\n\n<!-- npm run bench: start -->\nold\n<!-- npm run bench: end -->\n\nafter\n';
    const updated = withResults(page, 'new');
    expect(updated).toMatch(/^before\n.*\nnew\n.*\nafter\n$/s);
    expect(withResults(withResults(page, 'other'), 'new')).toBe(updated);
    expect(() => withResults('no markers', 'new')).toThrow('needs the lines');
  });
});
