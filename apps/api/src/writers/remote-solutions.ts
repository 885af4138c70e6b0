import { writeBinarySolution } from '@coneyard/formats';
import { emptyResult, type Result } from '@coneyard/models';
import { unpackJson } from '@coneyard/store/codec';

/** A job's result as MOSEK's clients read it. A cancelled job has none. */
export function remoteSolution(stored: {
  problem: Uint8Array;
  layout: Uint8Array;
  result?: Uint8Array;
}): Uint8Array {
  const result = stored.result ? unpackJson<Result>(stored.result) : emptyResult('cancelled');
  return writeBinarySolution(unpackJson(stored.problem), unpackJson(stored.layout), result);
}
