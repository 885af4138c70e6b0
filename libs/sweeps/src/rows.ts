import { CSV_TYPE, csvHeader, csvLine, type Cell } from '@coneyard/formats';
import type { SweepLayout, PointOutcome, SweepRow } from '@coneyard/models';

export function toRow(
  { index, parameters, state, result, error }: PointOutcome,
  { includeX = false } = {},
): SweepRow {
  return {
    index,
    parameters,
    state,
    status: result?.status ?? null,
    termination: result?.termination ?? null,
    primalObjective: result?.primalObjective ?? null,
    iterations: result?.iterations ?? null,
    solveSeconds: result?.solveSeconds ?? null,
    error: error ?? null,
    ...(result?.portfolio !== undefined && { portfolio: result.portfolio }),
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

type Column = [title: string, cell: (row: SweepRow) => Cell];

function columnsOf({ parameters, variables, assets, trades }: SweepLayout, includeX: boolean): Column[] {
  const results = OUTCOME_COLUMNS.map((key): Column => [key, (row) => row[key]]);
  if (assets) {
    for (const key of PORTFOLIO_COLUMNS) results.push([key, (row) => row.portfolio?.[key]]);
    for (const ticker of assets) results.push([`weight.${ticker}`, (row) => row.portfolio?.weights[ticker]]);
    for (const ticker of trades ? assets : []) {
      results.push([`trade.${ticker}`, (row) => row.portfolio?.trades?.[ticker]]);
    }
  }
  for (let j = 0; includeX && j < (variables?.count ?? 0); j++) {
    results.push([`x.${variables?.names?.[j] || j}`, (row) => row.x?.[j]]);
  }
  const taken = new Set(['index', ...results.map(([title]) => title)]);
  const inputs = parameters.map((name): Column => [
    taken.has(name) ? `parameter.${name}` : name,
    (row) => row.parameters[name],
  ]);
  return [['index', (row) => row.index], ...inputs, ...results];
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
