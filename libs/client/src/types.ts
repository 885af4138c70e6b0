import type {
  Delivery,
  Notify,
  Outcome,
  Portfolio,
  PortfolioFindings,
  Problem,
  Result,
  SolveOptions,
  State,
  Status,
  WritableFormat,
} from '@coneyard/models';

/** A file's content, which the server recognises. */
export type FileContent = string | Uint8Array | ArrayBuffer | Blob;

/** Holds either a `problem` or a `portfolio`. */
export interface JobRequest {
  problem?: Problem;
  portfolio?: Portfolio;
  options?: SolveOptions;
  name?: string;
  priority?: number;
  labels?: Record<string, string>;
  notify?: Notify;
}

/** A Result, with the weights and figures of a portfolio if that is what was submitted. */
export type Solution = Result & Partial<PortfolioFindings>;

/** These win over what the body says. */
export interface SubmitQuery extends SolveOptions {
  name?: string;
  priority?: number;
  label?: Record<string, string>;
  /** The address to post a webhook to when the work ends. */
  notify?: string;
  /** The outcomes to report. All, unless given. */
  notifyOn?: Outcome[];
}

export interface PageQuery {
  /** The `nextCursor` of the page before. */
  cursor?: string;
  limit?: number;
}

export interface ListQuery extends PageQuery {
  state?: State;
  /** A part of the name, in any case. */
  name?: string;
  /** All must match. */
  label?: Record<string, string>;
  createdAfter?: string;
  createdBefore?: string;
}

export interface JobListQuery extends ListQuery {
  status?: Status;
}

export interface WaitQuery {
  /** Seconds to hold the request until the work ends. */
  wait?: number;
}

export interface ProblemQuery {
  format?: WritableFormat;
}

export interface NamedValuesQuery {
  /** A part of the name, or an index. */
  search?: string;
  sort?: 'index' | 'magnitude';
  offset?: number;
  limit?: number;
}

export interface RowsQuery {
  include?: ('x' | 'duals')[];
  status?: Status;
  state?: 'completed' | 'failed';
  /** Only points that are not optimal. */
  unsolved?: boolean;
  /** The least index. */
  from?: number;
  limit?: number;
}

export interface ResultsQuery extends RowsQuery {
  format?: 'ndjson' | 'csv';
}

export interface PlotQuery {
  /** The most points to return. */
  max?: number;
  /** Keeps only this step, from 0, of each axis named. */
  at?: Record<string, number>;
}

export interface VersionQuery {
  version?: number;
}

export interface LatestQuery {
  /** Only a run with this outcome. */
  outcome?: Outcome;
}

export interface DueTimesQuery {
  cron: string;
  timeZone?: string;
  after?: string;
  count?: number;
}

export interface DeliveriesQuery extends PageQuery {
  scheduleId?: string;
  jobId?: string;
  sweepId?: string;
  state?: Delivery['state'];
}
