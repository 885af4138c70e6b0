import { tune } from './tune.js';

export interface Strategy {
  /** How the log announces it. */
  name: string;
  presolve: boolean;
  /** Balance the entries' logarithms before evening out the norms. */
  balance: boolean;
  /** Start from a least-squares fit, not from the cones' unit point. */
  fittedStart: boolean;
  /** The least size of a pivot. */
  regularisation: number;
}

const usual: Strategy = {
  name: 'a cold start',
  presolve: tune('presolve', 1) > 0,
  balance: tune('balance', 1) > 0,
  fittedStart: true,
  regularisation: tune('reg', 1e-10),
};

/** Tried in turn until one ends without stalling. */
export const STRATEGIES: Strategy[] = [
  usual,
  { ...usual, name: 'more regularisation', regularisation: 1e-8, fittedStart: false },
  { ...usual, name: 'plain scaling and no presolve', presolve: false, balance: false, regularisation: 1e-9 },
  { ...usual, name: 'less regularisation', regularisation: 1e-13 },
].slice(0, tune('rungs', 9));
