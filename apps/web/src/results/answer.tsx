import { formatSeconds, type NamedValuesQuery, type Solution } from '@coneyard/client';
import type { NamedValues, SweepRow, WorkInfo, WritableFormat } from '@coneyard/models';
import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { usePart } from '../api/hooks.js';
import type { Offer } from '../components/actions.js';
import { Card, Facts } from '../components/layout.js';
import { Loaded } from '../components/states.js';
import { explain, type Solve } from '../formatting/outcomes.js';
import { figure } from '../formatting/text.js';
import { NoWorkerWarning } from '../workers/warning.js';
import { Conflicts } from './conflicts.js';
import { Holdings } from './holdings.js';
import { Values } from './values.js';

/** A job or a sweep's point, and the ways to its parts. */
export interface Source {
  work: WorkInfo;
  solve: Solve & Pick<SweepRow, 'primalObjective' | 'iterations' | 'solveSeconds'>;
  /** Tells it from the other points of its sweep, and names its files. */
  name: string;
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
    { label: 'Problem as a MOSEK task', fileName: `${name}.jtask`, read: () => problem('jtask') },
  ];
}

/** The parts that only the whole Result has. */
function Findings({ source: { work, name, solution } }: { source: Source }): ReactNode {
  const result = usePart(work, [name, 'solution'], solution);
  return (
    <Loaded query={result}>
      {({ conflicts, portfolio }) =>
        portfolio ? <Holdings portfolio={portfolio} /> : conflicts && <Conflicts conflicts={conflicts} />
      }
    </Loaded>
  );
}

export function Answer({ source }: { source: Source }): ReactNode {
  const { work, solve } = source;
  const { state, status, primalObjective, iterations, solveSeconds } = solve;
  const hasFindings = status === 'prim_infeas_cer' || (status === 'optimal' && work.kind === 'portfolio');
  return (
    <>
      {state === 'queued' && <NoWorkerWarning />}
      <Card>
        <Text role="status">{explain(solve)}</Text>
        {state === 'completed' && (
          <Facts
            large
            values={{
              Objective: status === 'optimal' && figure(primalObjective, 8),
              Iterations: iterations,
              'Solve time': solveSeconds !== null && formatSeconds(solveSeconds),
            }}
          />
        )}
      </Card>
      {state === 'completed' && hasFindings && <Findings source={source} />}
      {state === 'completed' && status !== 'prim_infeas_cer' && <Values source={source} />}
    </>
  );
}
