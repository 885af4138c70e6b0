import type { Result, Status } from '@coneyard/models';

export const PEERS = ['clarabel', 'scs', 'highs', 'piqp'] as const;
export type PeerName = (typeof PEERS)[number];
export type SolverName = 'coneyard' | PeerName;

export const SOLVER_TITLES: Record<SolverName, string> = {
  coneyard: 'Coneyard',
  clarabel: 'Clarabel',
  scs: 'SCS',
  highs: 'HiGHS',
  piqp: 'PIQP',
};

/** A configuration of Coneyard and of Clarabel that `load` does not list: with a thread for each core. */
export const THREADED = 'threaded';

export interface Attempt {
  /** Set-up plus solve. */
  seconds: number;
  iterations: number;
  status: Status;
  /** Whether the solver says it reached the full tolerance. */
  accurate: boolean;
  /** How it ended, in the solver's own terms. */
  ending: string;
}

export type Solution = Pick<Result, 'x' | 'duals'>;

export interface FactorSize {
  entries: number;
  operations: number;
}

export interface MemorySample {
  /** Of the whole process. */
  residentBytes: number;
  kernelBytes: number;
}

/** Each solver runs in a process of its own, and answers a line of JSON `{op, ...}` with `{value}` or `{error}`. */
export interface Operations {
  version(request: object): string;
  /** Reads a JSON Problem. Returns the configurations worth trying, none if the solver cannot take it. */
  load(request: { file: string }): string[];
  /** Gives back all memory but the loaded problem's. */
  release(request: object): boolean;
  /** Solves once, then again until `turnSeconds` have passed, and gives the quickest. */
  solve(request: { variant: string; timeLimit: number; turnSeconds: number }): Attempt;
  /** Continues a series of problems between the loaded one, at position 0, and `farEnd`, at 1. */
  sweep(request: { variant: string; farEnd: string; positions: number[] }): Attempt[];
  /** Those of the last `solve` or `sweep`. */
  solutions(request: object): Solution[];
  /** Coneyard only. */
  factorSize(request: object): FactorSize;
  /** Coneyard only: solves the problems in turn, `count` solves in all. */
  practise(request: { files: string[]; count: number }): boolean;
  /** The same, then collects garbage by force, which also makes V8 discard much of its compiled code. */
  churn(request: { files: string[]; count: number }): MemorySample;
}
