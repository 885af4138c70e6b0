import { writeBinarySolution } from '@coneyard/formats';
import type { Result } from '@coneyard/models';
import { unpackJson } from '@coneyard/store/codec';

const NO_ANSWER: Result = {
  status: 'unknown',
  termination: 'cancelled',
  primalObjective: null,
  dualObjective: null,
  x: null,
  duals: null,
  residuals: { primal: null, dual: null, gap: null },
  iterations: 0,
  solveSeconds: 0,
};

/** A job's result as MOSEK's clients read it. A cancelled job has none. */
export function remoteSolution(stored: {
  problem: Uint8Array;
  layout: Uint8Array;
  result?: Uint8Array;
}): Uint8Array {
  const result = stored.result ? unpackJson<Result>(stored.result) : NO_ANSWER;
  return writeBinarySolution(unpackJson(stored.problem), unpackJson(stored.layout), result);
}
