import { readFileSync } from 'node:fs';
import { readTable } from '@coneyard/formats';
import type { PointOutcome, Sweep } from '@coneyard/models';
import { examplePrices } from '@coneyard/portfolio';
import { describe, expect, it } from 'vitest';
import { solveSweep } from '../src/solve-sweep.js';

const pow1Sweep: Sweep = JSON.parse(
  readFileSync(new URL('../../../examples/pow1-sweep.json', import.meta.url), 'utf8'),
);
const dataset = { name: 'prices', table: readTable(Buffer.from(examplePrices({ days: 121 }))).table };
const summary = ({ result, error }: PointOutcome) => result?.status ?? error;

it('solves the POW1 sweep, and proves each negative budget infeasible', () => {
  const outcomes = [...solveSweep(pow1Sweep)];
  expect(outcomes.map(({ index }) => index)).toEqual([...Array(36).keys()]);
  for (const { parameters, result } of outcomes) {
    expect(result!.status).toBe(parameters.budget < 0 ? 'prim_infeas_cer' : 'optimal');
  }
  const [original] = solveSweep({ problem: pow1Sweep.problem, points: [{ exponent: 0.2, budget: 2 }] });
  expect(original.result!.primalObjective).toBeCloseTo(1.8073407, 6);
});

it('lets a point with invalid data fail alone, whether it comes first or later', () => {
  const problem = {
    objective: {
      sense: 'minimize' as const,
      linear: [-1],
      quadratic: { rows: [0], cols: [0], values: ['1 / q'] },
    },
    variables: { count: 1, lower: [-9], upper: ['q + 5'] },
  };
  const outcomes = [...solveSweep({ problem, grid: { q: [-1, 2, 0, -1, -20, 3] } })];
  const [nonConvex, byZero, crossed] = [/convex/, /division by zero/, /lower/].map((text) =>
    expect.stringMatching(text),
  );
  expect(outcomes.map(summary)).toEqual([nonConvex, 'optimal', byZero, nonConvex, crossed, 'optimal']);
  expect(outcomes[5].result!.x![0]).toBeCloseTo(3, 5);
});

it('refuses a wrong template before any point is asked for', () => {
  expect(() => solveSweep({ ...pow1Sweep, grid: { exponent: [0.5] } })).toThrow(/unknown parameter "budget"/);
});

it('ends when cancelled, without a half-solved point', () => {
  let iterations = 0;
  const hooks = { onIteration: () => iterations++, shouldCancel: () => iterations > 30 };
  const outcomes = [...solveSweep(pow1Sweep, { hooks })];
  expect(outcomes.length).toBeGreaterThan(0);
  expect(outcomes.length).toBeLessThan(36);
  expect(outcomes.map(summary)).not.toContain('unknown');
});

describe('warm starts', () => {
  const data = { dataset: 'prices', periodsPerYear: 252 };
  const aversion = { from: 0.2, to: 20, count: 200, scale: 'log' as const };

  /** The share of iterations that they save, having checked that they change no answer. */
  function saving(sweep: Sweep): number {
    const [cold, warm] = [false, true].map((warmStart) =>
      [...solveSweep({ ...sweep, options: { warmStart } }, { datasets: [dataset] })].map(
        ({ result }) => result!,
      ),
    );
    expect(cold.map(({ status }) => status)).not.toContain('unknown');
    expect(warm.map(({ status }) => status)).toEqual(cold.map(({ status }) => status));
    warm.forEach(({ primalObjective }, k) =>
      expect(primalObjective ?? 0).toBeCloseTo(cold[k].primalObjective ?? 0, 6),
    );
    const [before, after] = [cold, warm].map((results) =>
      results.reduce((sum, { iterations }) => sum + iterations, 0),
    );
    return 1 - after / before;
  }

  it('save 30% of iterations on a frontier by target return', () => {
    const portfolio = { data, objective: { type: 'min_risk' as const, targetReturn: 'target' } };
    expect(saving({ portfolio, grid: { target: { from: 0.04, to: 0.17, count: 200 } } })).toBeGreaterThan(
      0.3,
    );
  });

  it('save 30% of iterations on a frontier with market impact', () => {
    const objective = { type: 'utility' as const, riskAversion: 'aversion' };
    const portfolio = { data, objective, holdings: 0.1, costs: { impact: 0.02 } };
    expect(saving({ portfolio, grid: { aversion } })).toBeGreaterThan(0.3);
  });

  it('lose no point across jumps, infeasible points and changes of structure', () => {
    const portfolio = {
      data,
      objective: { type: 'min_risk' as const, targetReturn: 'target' },
      risk: { type: 'hmcr' as const, order: 'order', confidence: 0.7 },
      holdings: 0.1,
      costs: { impact: 'impact' },
    };
    saving({ portfolio, grid: { order: [1, 2, 6], impact: [0, 0.05], target: [0.15, -5, 9, 0.12] } });
    saving(pow1Sweep);
  });
});
