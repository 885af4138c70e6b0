import type { Keep, TableOptions } from '@coneyard/models';
import type { SubmitFlags } from '../remote/inputs.js';
import type { RowFlags } from '../remote/output.js';

export interface SweepFlags extends SubmitFlags, RowFlags, TableOptions {
  wait?: boolean;
  local?: boolean;
  keep?: Keep;
  points?: string;
  dataset?: string[];
}
