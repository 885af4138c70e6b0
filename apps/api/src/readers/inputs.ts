import {
  datasetsOf,
  InputError,
  type DatasetNeed,
  type DatasetVersion,
  type PlanInputs,
  type Portfolio,
  type PortfolioResult,
} from '@coneyard/models';
import type { PortfolioPlan } from '@coneyard/portfolio';
import { unpackJson } from '@coneyard/store/codec';

/** What a portfolio is given from the store. Bytes have fields of their own, as a thread's input needs. */
export interface StoredInputs {
  datasets?: DatasetVersion[];
  /** The table of the dataset with that index. */
  [table: `table${number}`]: Uint8Array;
  /** Set if it is to start from earlier weights, even while there are none. */
  previous?: { date?: string };
  /** JSON with those weights under `portfolio`. */
  previousResult?: Uint8Array;
}

export interface DatasetRequest {
  needs: DatasetNeed[];
}

type Work = Parameters<typeof datasetsOf>[0];

const MAX_DATASETS = 50;

/** Asks for all the datasets that the work reads, unless it has been given them. */
export function unmetNeeds(work: Work, { datasets = [] }: StoredInputs): DatasetRequest | undefined {
  const needs = datasetsOf(work);
  if (needs.length > MAX_DATASETS) {
    throw new InputError(`a portfolio can read ${MAX_DATASETS} datasets at most`, {
      field: needs[MAX_DATASETS].field,
    });
  }
  const isMet = ({ name, version }: DatasetNeed) =>
    datasets.some((given) => given.name === name && (version === undefined || given.version === version));
  return needs.every(isMet) ? undefined : { needs };
}

/** The first run has no earlier weights, so without this the fault would show only on the second night. */
export function checkCanStartFromPrevious(
  { portfolio, accounts }: { portfolio?: Portfolio<unknown>; accounts?: unknown },
  { previous }: StoredInputs,
): void {
  if (!previous) return;
  const field = !portfolio
    ? 'problem'
    : accounts
      ? 'accounts'
      : portfolio.backtest
        ? 'portfolio.backtest'
        : undefined;
  if (field) throw new InputError('cannot be combined with startFrom last_solved', { field });
}

export function planInputsOf(stored: StoredInputs): PlanInputs {
  const datasets = stored.datasets?.map((dataset, k) => ({
    ...dataset,
    table: unpackJson<never>(stored[`table${k}`]),
  }));
  if (!stored.previousResult) return { datasets };
  const { portfolio } = unpackJson<{ portfolio: PortfolioResult }>(stored.previousResult);
  return { datasets, previous: { portfolio, date: portfolio.asOf ?? stored.previous?.date } };
}

/**
 * The version whose table a job should read in place of a copy of its window: one that is stored in binary, and is at
 * most twice that window, since it is read whole and may be kept for the job's sake.
 */
export function tableToShare(
  { portfolio, dataset }: PortfolioPlan,
  { datasets = [] }: PlanInputs,
): DatasetVersion | undefined {
  const read = datasets.find(({ name, version }) => name === dataset?.name && version === dataset.version);
  if (!read?.version || !('cells' in read.table)) return undefined;
  const window = portfolio.attachments?.history?.cells.values.length ?? 0;
  return read.table.cells.values.length <= 2 * window
    ? { name: read.name, version: read.version }
    : undefined;
}
