import type { NamedValuesQuery, Solution } from '@coneyard/client';
import type { NamedValues, SweepRow, WorkInfo, WritableFormat } from '@coneyard/models';
import type { Offer } from '../components/actions.js';
import type { Solve } from '../formatting/outcomes.js';

/** A job or a sweep's point, and the ways to its parts. */
export interface Source {
  work: WorkInfo;
  solve: Solve & Pick<SweepRow, 'primalObjective' | 'iterations' | 'solveSeconds'>;
  /** Tells it from the other points of its sweep, and names its files. */
  name: string;
  variableCount?: number;
  solution: () => Promise<Solution>;
  problem: (format: WritableFormat) => Promise<string>;
  variables: (query: NamedValuesQuery) => Promise<NamedValues>;
  constraints: (query: NamedValuesQuery) => Promise<NamedValues>;
}

export function offersOf({ solve, name, solution, problem }: Source): Offer[] {
  const result = {
    label: 'Result as JSON',
    fileName: `${name} result.json`,
    read: async () => JSON.stringify(await solution()),
  };
  return [
    ...(solve.state === 'completed' ? [result] : []),
    { label: 'Problem as JSON', fileName: `${name}.json`, read: () => problem('json') },
    { label: 'Problem as CBF', fileName: `${name}.cbf`, read: () => problem('cbf') },
    { label: 'Problem as PTF', fileName: `${name}.ptf`, read: () => problem('ptf') },
    { label: 'Problem as a MOSEK task', fileName: `${name}.jtask`, read: () => problem('jtask') },
  ];
}
