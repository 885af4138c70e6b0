import { readFileSync } from 'node:fs';
import { readTable } from '@coneyard/formats';
import type { DatasetTable, PlanInputs, Table, ValuesTable } from '@coneyard/models';
import { parsePortfolio, planPortfolio, solvePortfolio } from '../src/index.js';

const referenceFile = (name: string) => readFileSync(new URL(`reference/${name}`, import.meta.url));

export const referenceCases = (name: string): any[] =>
  referenceFile(name)
    .toString()
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

/** Made-up monthly prices, and real daily ones. */
export const [MONTHLY, STOCKS] = ['prices.csv', 'stocks.csv'].map(
  (name) => readTable(referenceFile(name)).table as Table,
);

export function valuesTable(
  columns: string[],
  rows: Record<string, (number | string | null)[]>,
): ValuesTable {
  return { kind: 'values', assets: Object.keys(rows), columns, values: Object.values(rows) };
}

export function inputsOf(tables: Record<string, DatasetTable> = {}): PlanInputs {
  return {
    datasets: Object.entries({ prices: MONTHLY, stocks: STOCKS, ...tables }).map(([name, table]) => ({
      name,
      table,
    })),
  };
}

export function solved(
  portfolio: object,
  tables?: Record<string, DatasetTable>,
  previous?: PlanInputs['previous'],
) {
  return solvePortfolio(
    planPortfolio(parsePortfolio(portfolio), { ...inputsOf(tables), previous }).portfolio,
  );
}

export const total = (values: Record<string, number> | number[]): number =>
  Object.values(values).reduce((sum, value) => sum + value, 0);
