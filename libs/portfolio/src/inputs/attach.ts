import {
  namesDataset,
  type Attachments,
  type DatasetWindow,
  type DenseMatrix,
  type PlanInputs,
  type PlannedPortfolio,
  type Portfolio,
  type Real,
} from '@coneyard/models';
import { refuse } from '../common/refuse.js';
import { checkSource, returnsMatrix } from '../market/market.js';
import { storableCovariance } from '../market/stated-covariance.js';
import { hasSweptDate, historyOf, recordOf } from './history.js';
import { withPreviousHoldings } from './previous.js';
import { assetsOfRiskModel, References } from './references.js';
import { Datasets } from './values.js';

export interface PortfolioPlan<Value = number> {
  portfolio: PlannedPortfolio<Value>;
  dataset?: DatasetWindow;
}

/**
 * Makes a portfolio, or a sweep's template, independent of its datasets. A `matrix` stands for `data.returns` or
 * `data.covariance`, whichever the portfolio has.
 */
export function attachInputs<Value extends Real>(
  given: Portfolio<Value>,
  inputs: PlanInputs = {},
  matrix?: DenseMatrix,
): PortfolioPlan<Value> {
  let portfolio: Portfolio<Real> = given;
  const { data, backtest } = portfolio;
  checkSource(data);
  if (backtest && !data.dataset) refuse('backtest', 'needs data.dataset, whose dates it walks through');
  if (backtest && data.asOf) refuse('data.asOf', 'has no effect in a backtest; use backtest.to');
  const datasets = new Datasets(inputs.datasets);
  const series = namesDataset(data) ? datasets.series(data, 'portfolio.data') : undefined;
  const history = series && historyOf(series.table, portfolio);
  const dataset = series && history && recordOf(series, history, portfolio);
  const assets =
    history?.assets ??
    data.assets ??
    assetsOfRiskModel(portfolio, datasets) ??
    refuse('data.assets', 'is required, to name the assets');
  if (!data.assets || data.missing === 'drop_assets') refuseListsByPosition(portfolio);

  const notes: string[] = [];
  if (inputs.previous) {
    if (hasSweptDate(portfolio))
      refuse('data.asOf', 'cannot be swept when the holdings come from an earlier solution');
    portfolio = withPreviousHoldings(portfolio, inputs.previous, series?.table, notes);
  }
  const dropped = new Set(dataset?.excludedAssets);
  const references = new References(
    datasets,
    assets,
    assets.filter((ticker) => !dropped.has(ticker)),
  );
  portfolio = references.resolve(portfolio);
  const attachments: Attachments = { history, notes: [...notes, ...references.notes] };
  const planned = { ...portfolio, data: { ...portfolio.data, assets }, attachments };
  attachMatrices(planned, assets.length, matrix);
  return { portfolio: planned as PlannedPortfolio<Value>, dataset };
}

function isNumeric(matrix: unknown): matrix is number[][] {
  return (
    Array.isArray(matrix) && matrix.every((row: Real[]) => !row.some((entry) => typeof entry === 'string'))
  );
}

/** A matrix without expressions is checked once, and stored as it is in memory. An empty list keeps its place. */
function attachMatrices(
  { data, attachments }: Portfolio<Real> & { attachments: Attachments },
  size: number,
  matrix?: DenseMatrix,
): void {
  if (isNumeric(data.returns)) {
    attachments.returns = returnsMatrix(matrix ?? data.returns, size);
    data.returns = [];
  }
  if (isNumeric(data.covariance)) {
    const { core, isDefinite, notes } = storableCovariance(
      matrix ?? data.covariance,
      size,
      'data.covariance',
    );
    attachments.covariance = core;
    attachments.isCovarianceDefinite = isDefinite;
    attachments.notes.push(...notes);
    data.covariance = [];
  }
}

/** A dataset's assets may move between versions, and a list would then give its values to others. */
function refuseListsByPosition(portfolio: Portfolio<Real>): void {
  const { data, objective, costs = {}, limits = {}, ...rest } = portfolio;
  const { groups, exposures = [], ...bounds } = limits;
  const parts: [string, object | undefined][] = [
    ['', rest],
    ['data.', { expectedReturns: data.expectedReturns }],
    ['data.factors.', { specificVariance: data.factors?.specificVariance }],
    ['data.blackLitterman.', { marketWeights: data.blackLitterman?.marketWeights }],
    ['objective.', objective],
    ['costs.', costs],
    ['limits.', bounds],
    ...exposures.map((limit, k): [string, object] => [`limits.exposures[${k}].`, limit]),
  ];
  for (const [prefix, part] of parts) {
    for (const [key, value] of Object.entries(part ?? {})) {
      if (Array.isArray(value))
        refuse(prefix + key, 'give these by ticker: the dataset decides the order of assets');
    }
  }
}
