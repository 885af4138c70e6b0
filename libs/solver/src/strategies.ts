export interface Strategy {
  /** How the log announces it. */
  name: string;
  presolve: boolean;
  /** Balance the entries' logarithms before evening out the norms. */
  balance: boolean;
  /** Write rotated cones as power cones: slower, but their first two entries may then differ by any factor. */
  rotatedAsPower: boolean;
  /** A factor on the usual shift of the Newton system's diagonal. */
  regularisation: number;
}

const usual: Strategy = {
  name: 'a cold start',
  presolve: true,
  balance: false,
  rotatedAsPower: false,
  regularisation: 1,
};

/** Tried in turn until one ends without stalling. Each is scaled by the iterate before it, if that grew huge. */
export const STRATEGIES: Strategy[] = [
  usual,
  { ...usual, name: 'another scaling', balance: true, rotatedAsPower: true },
  { ...usual, name: 'more regularisation', rotatedAsPower: true, regularisation: 100 },
  { ...usual, name: 'no presolve', presolve: false, balance: true },
];
