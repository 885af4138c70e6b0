import type { DatasetWindow } from '../portfolio/dataset-window.js';
import type { Portfolio } from '../portfolio/portfolio.js';
import type { PointSet } from './points.js';
import type { ProblemTemplate, Real } from './template.js';

/** All that is needed to turn parameter values into a Problem. */
export interface SweepTemplate {
  parameters: string[];
  problem?: ProblemTemplate;
  portfolio?: Portfolio<Real>;
}

/** What decides the columns of a sweep's results. */
export interface SweepLayout {
  parameters: string[];
  /** Of a problem. */
  variables?: { count: number; names?: string[] };
  /** Of a portfolio. */
  assets?: string[];
  trades?: boolean;
}

/** A checked sweep as plain JSON that does not rely on the order of keys, nor on a dataset. */
export interface SweepPlan {
  template: SweepTemplate;
  points: PointSet;
  layout: SweepLayout;
  dataset?: DatasetWindow;
}
