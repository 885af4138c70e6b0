import type { PortfolioResult } from '@coneyard/models';
import { expect, it } from 'vitest';
import { referenceCases, solved } from './solving.js';

const cases = referenceCases('cases.ndjson');

/** The value of what the objective optimises, from the report alone. */
function goalOf(
  { objective, limits }: any,
  { risk, riskMeasure, netReturn, activeReturn }: PortfolioResult,
): number {
  if (objective.type === 'min_risk') return risk;
  if (objective.type === 'max_return') return netReturn;
  if (objective.type === 'utility') return netReturn - objective.riskAversion * risk;
  if (riskMeasure === 'tracking_error') return activeReturn! / risk;
  const excess = netReturn - objective.riskFreeRate * (limits?.budget ?? 1);
  return excess / (riskMeasure.endsWith('variance') ? Math.sqrt(risk) : risk);
}

it.each(cases.map((each) => [each.title, each]))('agrees with CVXPY on %s', (_, { portfolio, expected }) => {
  const { status, portfolio: report } = solved(portfolio);
  expect(status).toBe('optimal');
  const error = (found: number, wanted: number) =>
    Math.abs(found - wanted) / Math.max(Math.abs(wanted), 1e-3);

  if (expected.goal !== null) expect(error(goalOf(portfolio, report!), expected.goal)).toBeLessThan(1e-5);
  // Near an optimum the goal is flat, so the weights have about half its digits.
  expect(Object.keys(report!.weights)).toEqual(Object.keys(expected.weights));
  for (const [ticker, weight] of Object.entries<number>(expected.weights)) {
    expect(Math.abs(report!.weights[ticker] - weight), ticker).toBeLessThan(5e-4);
  }
  for (const figure of ['expectedReturn', 'cost', 'risk', 'volatility'] as const) {
    expect(error(report![figure], expected[figure]), figure).toBeLessThan(1e-3);
  }
});

it('gives each asset its share of the risk under risk parity', () => {
  const objective = { type: 'risk_parity', riskBudgets: { A: 5, B: 3, C: 2 } };
  const { portfolio } = solved({ data: { dataset: 'prices', assets: ['A', 'B', 'C'] }, objective });
  const shares = Object.values(portfolio!.riskContributions!);
  expect(shares).toEqual([0.5, 0.3, 0.2].map((share) => expect.closeTo(share, 5)));
});

it('reports trades, turnover and groups that follow from the weights', () => {
  const { portfolio } = solved({
    data: { dataset: 'prices', assets: ['A', 'B'], expectedReturns: { A: 0, B: 1 } },
    objective: { type: 'utility', riskAversion: 0 },
    holdings: { A: 1 },
    costs: { linear: 0.01, impact: 0.08 },
    limits: { turnover: 0.5, groups: [{ name: 'old', assets: ['A'], min: 0.1 }] },
  });
  expect(portfolio).toMatchObject({
    trades: { A: expect.closeTo(-0.25, 6), B: expect.closeTo(0.25, 6) },
    turnover: expect.closeTo(0.5, 6),
    groups: { old: expect.closeTo(0.75, 6) },
    cost: expect.closeTo(0.005 + 0.02, 6),
    netReturn: expect.closeTo(0.225, 6),
  });
});

it.each([
  [{ type: 'min_risk', targetReturn: 1 }, 'targetReturn'],
  [{ type: 'max_return', riskLimit: 1e-9 }, 'riskLimit'],
  [{ type: 'max_sharpe', riskFreeRate: 1 }, 'return above riskFreeRate'],
])('names the demand of %j that cannot be met', (objective, name) => {
  const { status, conflicts, portfolio } = solved({ data: { dataset: 'prices' }, objective });
  expect({ status, portfolio }).toEqual({ status: 'prim_infeas_cer', portfolio: null });
  expect(conflicts!.map((conflict) => conflict.name)).toContain(name);
});

it('refuses a best ratio that no portfolio attains', () => {
  const unlimited = { objective: { type: 'max_sharpe', riskFreeRate: 1 }, limits: { minWeight: null } };
  expect(() => solved({ data: { dataset: 'prices' }, ...unlimited })).toThrow(/keeps rising with leverage/);
});

it('says when the best ratio leaves the share of cash open', () => {
  const best = (cash: object) =>
    solved({ data: { dataset: 'prices' }, objective: { type: 'max_sharpe' }, limits: { cash } });
  const [open, fixed] = [best({ max: 0.5 }), best({ min: 0.1, max: 0.1 })];
  expect([open.notes, fixed.notes]).toEqual([[expect.stringMatching(/other shares of cash/)], undefined]);
  expect(open.portfolio!.sharpe).toBeCloseTo(fixed.portfolio!.sharpe!, 6);
});
