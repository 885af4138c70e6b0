import type { DatasetContent } from './dataset-window.js';
import type { DatasetReference, Portfolio } from './portfolio.js';
import type { PortfolioResult } from './result.js';

export function namesDataset(value: unknown): value is DatasetReference {
  return typeof (value as Partial<DatasetReference> | null | undefined)?.dataset === 'string';
}

/** A dataset that some work reads. */
export interface DatasetNeed {
  name: string;
  version?: number;
  /** A `series` is of prices or returns. */
  kind: 'series' | 'values';
  /** The first field that names it. */
  field: string;
}

/** An earlier solution, whose positions stand in for a portfolio's holdings. */
export interface PreviousSolution {
  portfolio: PortfolioResult;
  /** Prices have moved the positions since this date. Default: the solution's `asOf`. */
  date?: string;
}

/** What a portfolio or a sweep is given from outside. */
export interface PlanInputs {
  /** A reference without a version takes the highest one here. */
  datasets?: DatasetContent[];
  previous?: PreviousSolution;
}

function collectNeeds(node: unknown, field: string, needs: DatasetNeed[]): void {
  if (typeof node !== 'object' || node === null) return;
  if (Array.isArray(node)) {
    // Lists of numbers and matrices can be long, and hold no reference.
    if (typeof node[0] !== 'object' || Array.isArray(node[0])) return;
    return node.forEach((child, k) => collectNeeds(child, `${field}[${k}]`, needs));
  }
  if (namesDataset(node)) {
    const kind = field === 'portfolio.data' ? 'series' : 'values';
    const { dataset: name, version } = node;
    if (!needs.some((need) => need.name === name && need.version === version)) {
      needs.push({ name, version, kind, field: `${field}.dataset` });
    }
  }
  for (const [key, child] of Object.entries(node)) collectNeeds(child, `${field}.${key}`, needs);
}

/** Each dataset that a job or a sweep reads, once for each version that is named. `data.dataset` comes first. */
export function datasetsOf(work: { portfolio?: Portfolio<unknown>; accounts?: unknown }): DatasetNeed[] {
  const needs: DatasetNeed[] = [];
  const { data, ...rest } = work.portfolio ?? {};
  collectNeeds({ data, ...rest }, 'portfolio', needs);
  if (!Array.isArray(work.accounts)) collectNeeds(work.accounts, 'accounts', needs);
  return needs;
}
