import { tune } from './tune.js';

export interface Strategy {
  /** How the log announces it. */
  name: string;
  presolve: boolean;
  /** Balance the entries' logarithms before evening out the norms. */
  balance: boolean;
  /** The least size of a pivot. */
  regularisation: number;
}

const usual: Strategy = {
  name: 'a cold start',
  presolve: tune('presolve', 1) > 0,
  balance: tune('balance', 0) > 0,
  regularisation: 1,
};

/** Tried in turn until one ends without stalling. */
export const STRATEGIES: Strategy[] = [
  usual,
  { ...usual, name: 'another scaling', balance: true, regularisation: 1 },
  { ...usual, name: 'no presolve', presolve: false, regularisation: 100 },
].slice(0, tune('rungs', 9));
