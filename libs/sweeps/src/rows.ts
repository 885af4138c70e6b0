import { CSV_TYPE, csvHeader, csvLine, type Cell } from '@coneyard/formats';
import {
  ACCOUNT_INDEX,
  numberAsDate,
  type PointOutcome,
  type SweepLayout,
  type SweepRow,
} from '@coneyard/models';

export function toRow(
  { index, parameters, account, state, result, error }: PointOutcome,
  { includeX = false } = {},
): SweepRow {
  return {
    index,
    parameters,
    ...(account !== undefined && { account }),
    state,
    status: result?.status ?? null,
    termination: result?.termination ?? null,
    primalObjective: result?.primalObjective ?? null,
    iterations: result?.iterations ?? null,
    solveSeconds: result?.solveSeconds ?? null,
    error: error ?? null,
    ...(result?.portfolio !== undefined && { portfolio: result.portfolio }),
    ...(result?.infeasibility && { infeasibility: result.infeasibility }),
    ...(result?.backtest && { backtest: { summary: result.backtest.summary } }),
    ...(result?.notes && { notes: result.notes }),
    ...(includeX && { x: result?.x ?? null }),
  };
}

export interface RowWriter {
  contentType: string;
  /** To be written once, before any line. Empty for NDJSON. */
  header: string;
  line(row: SweepRow): string;
}

const OUTCOME_COLUMNS = [
  'state',
  'status',
  'termination',
  'primalObjective',
  'iterations',
  'solveSeconds',
  'error',
] as const;

const PORTFOLIO_COLUMNS = [
  'expectedReturn',
  'netReturn',
  'risk',
  'variance',
  'volatility',
  'sharpe',
  'cost',
  'turnover',
  'leverage',
] as const;

const PERFORMANCE_COLUMNS = ['totalReturn', 'annualReturn', 'volatility', 'sharpe', 'maxDrawdown'] as const;
const BACKTEST_COLUMNS = [...PERFORMANCE_COLUMNS, 'turnover', 'cost', 'rebalances', 'unsolved'] as const;

type Column = [title: string, cell: (row: SweepRow) => Cell];

function portfolioColumns({ assets = [], trades, positions, cash, benchmark }: SweepLayout): Column[] {
  const figures = [
    ...PORTFOLIO_COLUMNS,
    ...(benchmark ? (['trackingError', 'activeReturn'] as const) : []),
    ...(cash ? (['cashWeight'] as const) : []),
    ...(positions ? (['value', 'cashLeft'] as const) : []),
  ];
  const byTicker = (title: 'weight' | 'trade' | 'position'): Column[] =>
    assets.map((ticker) => [`${title}.${ticker}`, (row) => row.portfolio?.[`${title}s`]?.[ticker]]);
  return [
    ...figures.map((key): Column => [key, (row) => row.portfolio?.[key]]),
    ...byTicker('weight'),
    ...(trades ? byTicker('trade') : []),
    ...(positions ? byTicker('position') : []),
  ];
}

function backtestColumns({ benchmark }: SweepLayout): Column[] {
  const own = [...BACKTEST_COLUMNS, ...(benchmark ? (['trackingError', 'informationRatio'] as const) : [])];
  return [
    ...own.map((key): Column => [`backtest.${key}`, (row) => row.backtest?.summary[key]]),
    ...(benchmark ? PERFORMANCE_COLUMNS : []).map((key): Column => [
      `benchmark.${key}`,
      (row) => row.backtest?.summary.benchmark?.[key],
    ]),
  ];
}

/** In a spreadsheet of accounts, a row must say why it has no trades. */
const NOTES_COLUMN: Column = [
  'notes',
  (row) => [row.infeasibility?.message ?? [], row.notes ?? []].flat().join(' | '),
];

function columnsOf(layout: SweepLayout, includeX: boolean): Column[] {
  const { parameters, variables, assets, accounts, backtest, dateParameter } = layout;
  const results = [
    ...OUTCOME_COLUMNS.map((key): Column => [key, (row) => row[key]]),
    ...(accounts || backtest ? [NOTES_COLUMN] : []),
    ...(backtest ? backtestColumns(layout) : []),
    ...(assets ? portfolioColumns(layout) : []),
  ];
  for (let j = 0; includeX && j < (variables?.count ?? 0); j++) {
    results.push([`x.${variables?.names?.[j] || j}`, (row) => row.x?.[j]]);
  }
  const first: Column[] = [['index', (row) => row.index]];
  if (accounts) first.push(['account', (row) => row.account]);
  const taken = new Set([...first, ...results].map(([title]) => title));
  const inputs = parameters
    .filter((name) => !accounts || name !== ACCOUNT_INDEX)
    .map((name): Column => [
      taken.has(name) ? `parameter.${name}` : name,
      (row) => (name === dateParameter ? numberAsDate(row.parameters[name]) : row.parameters[name]),
    ]);
  return [...first, ...inputs, ...results];
}

/** Formats rows one at a time, so that results of any length can be streamed. */
export function rowWriter(
  layout: SweepLayout,
  { format, includeX = false }: { format: 'ndjson' | 'csv'; includeX?: boolean },
): RowWriter {
  if (format === 'ndjson') {
    return { contentType: 'application/x-ndjson', header: '', line: (row) => `${JSON.stringify(row)}\n` };
  }
  const columns = columnsOf(layout, includeX);
  return {
    contentType: CSV_TYPE,
    header: csvHeader(columns.map(([title]) => title)),
    line: (row) => csvLine(columns.map(([, cell]) => cell(row))),
  };
}
