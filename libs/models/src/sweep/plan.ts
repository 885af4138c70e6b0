import type { DatasetWindow } from '../portfolio/dataset-window.js';
import type { PlannedPortfolio } from '../portfolio/plan.js';
import type { RiskAndReturn } from '../portfolio/result.js';
import type { AccountTable } from './accounts.js';
import type { PointSet } from './points.js';
import type { ProblemTemplate, Real } from './template.js';

/** All that is needed to turn parameter values into a Problem. */
export interface SweepTemplate {
  parameters: string[];
  problem?: ProblemTemplate;
  portfolio?: PlannedPortfolio<Real>;
  accounts?: AccountTable;
}

/** What decides the columns of a sweep's results. */
export interface SweepLayout {
  parameters: string[];
  /** Of a problem. */
  variables?: { count: number; names?: string[] };
  /** Of a portfolio. */
  assets?: string[];
  trades?: boolean;
  /** Whether the holdings are in money or shares. */
  positions?: boolean;
  cash?: boolean;
  benchmark?: boolean;
  backtest?: boolean;
  accounts?: boolean;
  /** The parameter that is a date. */
  dateParameter?: string;
  /** Each asset held alone, where that is the same at every point. */
  assetFigures?: Record<string, RiskAndReturn>;
}

/** A checked sweep that does not rely on the order of keys, nor on a dataset. */
export interface SweepPlan {
  template: SweepTemplate;
  points: PointSet;
  layout: SweepLayout;
  dataset?: DatasetWindow;
}
