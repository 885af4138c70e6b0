import type { Table, Portfolio, PortfolioData, DatasetContent, DatasetWindow } from '@coneyard/models';
import { checkSource } from './market.js';
import { refuse } from './refuse.js';

/** The dataset that a job or a sweep reads, if any. */
export function datasetOf(work: {
  portfolio?: Portfolio<unknown>;
}): { name: string; version?: number } | undefined {
  const { dataset, version } = work.portfolio?.data ?? {};
  return dataset === undefined ? undefined : { name: dataset, version };
}

/** Replaces a portfolio's reference to a dataset by the returns in its window, so that it stands alone. */
export function inlineDataset<Real>(
  portfolio: Portfolio<Real | number>,
  content?: DatasetContent,
): { portfolio: Portfolio<Real | number>; dataset?: DatasetWindow } {
  checkSource(portfolio.data);
  const { dataset, version, lookback, asOf, missing, ...rest } = portfolio.data;
  if (dataset === undefined) return { portfolio };
  if (!content) refuse('data.dataset', `"${dataset}" has not been supplied`);
  refuseListsByPosition(portfolio);

  const { table } = content;
  const tickers = rest.assets ?? table.assets;
  const whole = returnsInWindow(table, tickers, portfolio.data);
  const complete = tickers.map(
    (_, j) => missing !== 'drop_assets' || whole.every((p) => p.returns[j] !== null),
  );
  const periods = whole
    .map(({ date, returns }) => ({ date, returns: returns.filter((_, j) => complete[j]) }))
    .filter((period): period is { date: string; returns: number[] } => !period.returns.includes(null));
  if (!complete.includes(true)) refuse('data.missing', 'leaves no asset: each has a gap in the window');
  if (periods.length < 2) refuse('data.missing', 'leaves fewer than 2 dates with a return for every asset');

  const excludedAssets = tickers.filter((_, j) => !complete[j]);
  const data = {
    ...rest,
    assets: tickers.filter((_, j) => complete[j]),
    excludedAssets: [...(rest.excludedAssets ?? []), ...excludedAssets],
    returns: periods.map((period) => period.returns),
  };
  return {
    portfolio: { ...portfolio, data },
    dataset: {
      name: content.name,
      version: content.version ?? null,
      from: periods[0].date,
      to: periods[periods.length - 1].date,
      periods: periods.length,
      excludedAssets,
      excludedDates: whole.length - periods.length,
    },
  };
}

/** A dataset's columns may move between versions, and a list would then give its values to other assets. */
function refuseListsByPosition({ data, objective, holdings, costs, limits }: Portfolio<unknown>): void {
  if (data.assets && data.missing !== 'drop_assets') return;
  const fields = {
    'data.expectedReturns': data.expectedReturns,
    'objective.riskBudgets': objective.type === 'risk_parity' && objective.riskBudgets,
    holdings,
    'costs.linear': costs?.linear,
    'costs.impact': costs?.impact,
    'limits.minWeight': limits?.minWeight,
    'limits.maxWeight': limits?.maxWeight,
  };
  for (const [field, value] of Object.entries(fields)) {
    if (Array.isArray(value)) refuse(field, 'give these by ticker: the dataset decides the order of assets');
  }
}

function returnsInWindow(
  { kind, dates, assets, values }: Table,
  tickers: string[],
  { lookback, asOf, missing = 'refuse' }: PortfolioData<unknown>,
): { date: string; returns: (number | null)[] }[] {
  const columnOf = new Map(assets.map((ticker, column) => [ticker, column]));
  const columns = tickers.map(
    (ticker, j) => columnOf.get(ticker) ?? refuse(`data.assets[${j}]`, `the dataset has no "${ticker}"`),
  );
  // A return needs the price before it too.
  const lag = kind === 'prices' ? 1 : 0;
  const end = asOf ? dates.findLastIndex((date) => date.slice(0, asOf.length) <= asOf) + 1 : dates.length;
  const available = Math.max(0, end - lag);
  if (available < (lookback ?? 2)) {
    const reason = `the dataset has ${available} returns${asOf ? ` up to ${asOf}` : ''}`;
    refuse(lookback ? 'data.lookback' : 'data', `${reason}, but ${lookback ?? 'at least 2'} are needed`);
  }
  const start = end - (lookback ?? available);

  for (let row = end - 1; missing === 'refuse' && row >= start - lag; row--) {
    const gap = columns.findIndex((column) => values[row][column] === null);
    if (gap < 0) continue;
    const longest = end - 1 - row - lag;
    const shorten = longest >= 2 ? `a lookback of at most ${longest}, ` : '';
    refuse(
      'data',
      `"${tickers[gap]}" has no value on ${dates[row]}. Choose ${shorten}other assets, ` +
        'or "missing": "drop_assets" or "drop_dates"',
    );
  }
  return dates.slice(start, end).map((date, k) => ({
    date,
    returns: columns.map((column) => {
      const [before, now] = [values[start + k - lag][column], values[start + k][column]];
      return kind === 'returns' ? now : before === null || now === null ? null : now / before - 1;
    }),
  }));
}
