import { Radio, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { SelectField } from '../forms/fields.js';
import { useDraft } from '../forms/form.js';
import { FieldGrid, Section } from '../forms/layout.js';
import { valueAt, withValue, type Json } from '../forms/paths.js';
import { withAxis, type Range } from './axes.js';
import { PerAsset } from './per-asset.js';
import { Sweepable } from './sweepable.js';

const OBJECTIVE = ['portfolio', 'objective'];
const RISK = ['portfolio', 'risk'];
const AVERSIONS: Range = { from: 0.1, to: 100, count: 40, scale: 'log' };

const GOALS: Record<string, { title: string; note: string; objective: Json }> = {
  utility: {
    title: 'Balanced',
    note: 'Return less a price for risk',
    objective: { type: 'utility', riskAversion: 3 },
  },
  min_risk: { title: 'Least risk', note: 'With a target return, or none', objective: { type: 'min_risk' } },
  max_return: {
    title: 'Most return',
    note: 'Within a limit on risk',
    objective: { type: 'max_return', riskLimit: 0.15 },
  },
  max_sharpe: {
    title: 'Best Sharpe ratio',
    note: 'Most return for its risk',
    objective: { type: 'max_sharpe' },
  },
  risk_parity: { title: 'Risk parity', note: 'Equal shares of the risk', objective: { type: 'risk_parity' } },
  frontier: {
    title: 'Efficient frontier',
    note: 'From least risk to most return',
    objective: { type: 'utility' },
  },
};

const RISKS: [string, string][] = [
  ['variance', 'Variance'],
  ['volatility', 'Volatility'],
  ['tracking_error', 'Tracking error'],
  ['semivariance', 'Semivariance'],
  ['semideviation', 'Semideviation'],
  ['mad', 'Mean absolute deviation'],
  ['cvar', 'Conditional value at risk'],
  ['evar', 'Entropic value at risk'],
  ['rlvar', 'Relativistic value at risk'],
  ['hmcr', 'Higher-moment risk'],
  ['max_drawdown', 'Maximum drawdown'],
  ['cdar', 'Conditional drawdown'],
];
const TAILS = ['cvar', 'evar', 'rlvar', 'hmcr'];
const SQUARES = ['variance', 'semivariance'];

const riskTypeOf = (request: Json) => String(valueAt(request, [...RISK, 'type']) ?? 'variance');

function withGoal(request: Json, goal: string): Json {
  // People state a limit as a volatility, and weigh a variance against the return.
  const [from, to] = goal === 'max_return' ? ['variance', { type: 'volatility' }] : ['volatility', undefined];
  const measured = riskTypeOf(request) === from ? withValue(request, RISK, to) : request;
  const chosen = withValue(measured, OBJECTIVE, GOALS[goal].objective);
  return goal === 'frontier'
    ? withAxis(chosen, [...OBJECTIVE, 'riskAversion'], 'riskAversion', AVERSIONS)
    : chosen;
}

function GoalFields({ type, risk }: { type: unknown; risk: string }): ReactNode {
  const at = (key: string) => [...OBJECTIVE, key];
  switch (type) {
    case 'utility':
      return (
        <Sweepable
          path={at('riskAversion')}
          label="Risk aversion"
          hint="Higher is more careful."
          min={0}
          required
          range={AVERSIONS}
        />
      );
    case 'min_risk':
      return (
        <Sweepable
          path={at('targetReturn')}
          label="Target return"
          hint="The least, after costs."
          placeholder="None"
          percent
          range={{ from: 0.04, to: 0.2, count: 17 }}
        />
      );
    case 'max_return':
      return (
        <Sweepable
          path={at('riskLimit')}
          label="Risk limit"
          hint={TAILS.includes(risk) ? 'A loss over one row of the data.' : 'In the chosen measure.'}
          percent={!SQUARES.includes(risk)}
          min={0}
          required
        />
      );
    case 'max_sharpe':
      return (
        <Sweepable
          path={at('riskFreeRate')}
          label="Risk-free rate"
          placeholder="0"
          percent
          range={{ from: 0, to: 0.04 }}
        />
      );
    default:
      return <PerAsset path={at('riskBudgets')} label="Risk budgets" placeholder="Equal" above={0} />;
  }
}

function RiskFields({ risk }: { risk: string }): ReactNode {
  const at = (key: string) => [...RISK, key];
  const share = { percent: true, above: 0, below: 100 };
  return (
    <>
      {[...TAILS, 'cdar'].includes(risk) && (
        <Sweepable
          {...share}
          path={at('confidence')}
          label="Confidence"
          placeholder="95"
          range={{ from: 0.9, to: 0.98 }}
        />
      )}
      {risk === 'hmcr' && (
        <Sweepable path={at('order')} label="Order" min={1} required range={{ from: 1, to: 3 }} />
      )}
      {risk === 'rlvar' && (
        <Sweepable
          path={at('kappa')}
          label="Kappa"
          placeholder="0.3"
          above={0}
          below={1}
          range={{ from: 0.1, to: 0.9 }}
        />
      )}
      {risk.startsWith('semi') && (
        <Sweepable
          path={at('threshold')}
          label="Count returns below"
          placeholder="Their mean"
          percent
          range={{ from: 0, to: 0.002 }}
        />
      )}
    </>
  );
}

function goalOf(request: Json): string {
  const type = String(valueAt(request, [...OBJECTIVE, 'type']));
  return type === 'utility' && typeof valueAt(request, [...OBJECTIVE, 'riskAversion']) === 'string'
    ? 'frontier'
    : type;
}

/** Such as "Least risk, prices", for a portfolio that is given no name. */
export function defaultName(request: Json): string | undefined {
  const goal = valueAt(GOALS, [goalOf(request), 'title']);
  const parts = [
    goal,
    valueAt(request, ['portfolio', 'backtest']) && 'backtest',
    valueAt(request, ['portfolio', 'data', 'dataset']),
  ];
  return goal ? parts.filter(Boolean).join(', ') : undefined;
}

export function ObjectiveSection(): ReactNode {
  const { draft, change } = useDraft();
  const [type, risk] = [valueAt(draft, [...OBJECTIVE, 'type']), riskTypeOf(draft)];
  const isYearly = Number(valueAt(draft, ['portfolio', 'data', 'periodsPerYear']) ?? 1) !== 1;
  return (
    <Section
      title="Objective"
      note={
        isYearly
          ? 'Returns and volatility are yearly.'
          : 'Returns and volatility are in the units of the data.'
      }
      path={OBJECTIVE}
    >
      <Radio.Group
        aria-label="Objective"
        value={goalOf(draft)}
        onChange={(goal) => change((draft) => withGoal(draft, goal))}
      >
        <div className="goal-grid">
          {Object.entries(GOALS).map(([goal, { title, note }]) => (
            <Radio.Card
              key={goal}
              value={goal}
              className="goal"
              disabled={goal === 'frontier' && 'points' in draft}
            >
              <Text component="span" size="sm" fw={600} display="block">
                {title}
              </Text>
              <Text component="span" size="xs" display="block">
                {note}
              </Text>
            </Radio.Card>
          ))}
        </div>
      </Radio.Group>
      <FieldGrid>
        <SelectField
          path={[...RISK, 'type']}
          label="Risk measure"
          hint={risk === 'tracking_error' ? 'Against the benchmark, below.' : undefined}
          unset="variance"
          choices={RISKS}
          onChange={(type) =>
            change((draft) => withValue(draft, RISK, { type, ...(type === 'hmcr' && { order: 2 }) }))
          }
        />
        <RiskFields risk={risk} />
        <GoalFields type={type} risk={risk} />
      </FieldGrid>
    </Section>
  );
}
