import {
  ACCOUNT_INDEX,
  enforceLimit,
  InputError,
  quote,
  resolveLimits,
  valuesAt,
  type AccountTable,
  type BacktestResult,
  type DenseMatrix,
  type Limits,
  type PlanInputs,
  type PlannedPortfolio,
  type PointSet,
  type Portfolio,
  type Problem,
  type Real,
  type Sweep,
  type SweepLayout,
  type SweepPlan,
  type SweepTemplate,
} from '@coneyard/models';
import { assetFigures, attachInputs, checkPortfolio, Datasets, portfolioProblem } from '@coneyard/portfolio';
import { accountsFromDatasets, accountsFromList, parametersOfAccount, withAccount } from './accounts.js';
import { dateParameterOf, pointSetOf } from './parse-sweep.js';
import { PortfolioTemplate } from './portfolio-template.js';
import { compileProblemTemplate } from './problem-template.js';

/** What is to be solved at one point. */
export type Instance = { problem: Problem } | { portfolio: PlannedPortfolio };

/** A stored template was held to the limits when it was accepted, and they may have been raised for it. */
const ALREADY_ADMITTED: Partial<Limits> = {
  maxVariables: Infinity,
  maxRows: Infinity,
  maxNonzeros: Infinity,
};

/**
 * Takes a sweep from `parseSweep`, with the datasets that `datasetsOf` names. `matrix` is the portfolio's covariance or
 * returns, if they were read apart from it.
 */
export function planSweep(
  sweep: Sweep,
  inputs: PlanInputs = {},
  limits?: Partial<Limits>,
  matrix?: DenseMatrix,
): SweepPlan {
  if (sweep.portfolio)
    return planPortfolioSweep(sweep, sweep.portfolio, inputs, resolveLimits(limits), matrix);
  const points = pointSetOf(sweep);
  const [parameters, { problem }] = [points.names, sweep];
  const variables = problem && { count: problem.variables.count, names: problem.variables.names };
  return { template: { parameters, problem }, points, layout: { parameters, variables } };
}

function planPortfolioSweep(
  sweep: Sweep,
  given: Portfolio<Real>,
  inputs: PlanInputs,
  limits: Limits,
  matrix?: DenseMatrix,
): SweepPlan {
  if (sweep.accounts && inputs.previous) {
    throw new InputError('have their own holdings, and cannot start from an earlier solution', {
      field: 'accounts',
    });
  }
  const { portfolio, dataset } = attachInputs(given, inputs, matrix);
  const template = new PortfolioTemplate(portfolio);
  let points = pointSetOf(sweep);
  const accounts = accountsOf(sweep, template, points.names, inputs, limits);
  if (accounts) {
    enforceLimit(limits, 'maxSweepPoints', accounts.ids.length * points.count, {
      field: 'accounts',
    });
    points = forEachAccount(points, accounts.ids.length);
  }
  const parameters = [...points.names, ...(accounts?.parameters ?? [])];
  template.compile(parameters);
  const base = accounts ? { ...template.base, holdings: NaN } : template.base;
  checkPortfolio(base);

  const excluded = new Set(dataset?.excludedAssets);
  const hasFixedAssets = !base.backtest && !template.varies('data', 'risk', 'benchmark');
  const layout: SweepLayout = {
    parameters,
    assets: base.data.assets?.filter((ticker) => !excluded.has(ticker)),
    trades: (base.holdings ?? base.cash) !== undefined && !base.backtest,
    positions: (base.holdingsUnit ?? 'weights') !== 'weights' && !base.backtest,
    cash: base.limits?.cash !== undefined,
    benchmark: base.benchmark !== undefined,
    backtest: base.backtest !== undefined,
    accounts: accounts !== undefined,
    dateParameter: dateParameterOf(sweep),
    assetFigures: hasFixedAssets ? assetFigures(base) : undefined,
  };
  return { template: { parameters: points.names, portfolio, accounts }, points, layout, dataset };
}

function accountsOf(
  { accounts }: Sweep,
  template: PortfolioTemplate,
  swept: string[],
  { datasets }: PlanInputs,
  limits: Limits,
): AccountTable | undefined {
  if (!accounts) return undefined;
  const assets = new Set(template.base.data.assets);
  const wanted = new Set([...template.names].filter((name) => !swept.includes(name)));
  const table = Array.isArray(accounts)
    ? accountsFromList(accounts, assets, limits)
    : accountsFromDatasets(accounts, new Datasets(datasets), assets, wanted);
  const names = [ACCOUNT_INDEX, ...swept, ...table.parameters];
  const twice = names.find((name, k) => names.indexOf(name) < k);
  const unused = table.parameters.find((name) => !wanted.has(name));
  if (twice === undefined && unused === undefined) return table;
  const reason =
    twice === undefined
      ? `${quote(unused)} is in none of the portfolio's expressions`
      : `${quote(twice)} has two sources`;
  throw new InputError(`the parameter ${reason}`, { field: 'accounts' });
}

/** The account varies slowest. */
function forEachAccount(points: PointSet, accounts: number): PointSet {
  const [names, count] = [[ACCOUNT_INDEX, ...points.names], accounts * points.count];
  const indices = Array.from({ length: accounts }, (_, account) => account);
  if ('axes' in points) return { names, count, axes: [indices, ...points.axes] };
  const rows = Array.from({ length: points.count }, (_, index) => valuesAt(points, index));
  return { names, count, values: indices.flatMap((account) => rows.flatMap((row) => [account, ...row])) };
}

/** The function returned takes values in the order of `parameters`, and throws an InputError for a bad point. */
export function compileTemplate({
  parameters,
  problem,
  portfolio,
  accounts,
}: SweepTemplate): (values: ArrayLike<number>) => Instance {
  if (!portfolio) {
    const instantiate = compileProblemTemplate(problem, parameters, ALREADY_ADMITTED);
    return (values) => ({ problem: instantiate(values) });
  }
  const substitute = new PortfolioTemplate(portfolio).compile([
    ...parameters,
    ...(accounts?.parameters ?? []),
  ]);
  if (!accounts) return (values) => ({ portfolio: substitute(values) });
  return (values) => {
    const own = parametersOfAccount(accounts, values[0]);
    const lacking = accounts.parameters.find((_, k) => Number.isNaN(own[k]));
    if (lacking !== undefined) throw new InputError(`the account has no value for ${quote(lacking)}`);
    return { portfolio: withAccount(substitute([...Array.from(values), ...own]), accounts, values[0]) };
  };
}

/** One point's conic problem. `walked` is the point's result, if it is a backtest. */
export function problemAt(
  template: SweepTemplate,
  values: ArrayLike<number>,
  walked?: BacktestResult,
): Problem {
  const instance = compileTemplate(template)(values);
  return 'problem' in instance ? instance.problem : portfolioProblem(instance.portfolio, walked);
}
