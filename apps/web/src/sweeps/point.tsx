import { isUnfinished } from '@coneyard/client';
import type { SweepInfo } from '@coneyard/models';
import { Button } from '@mantine/core';
import { ChevronLeft, ChevronRight, Hourglass } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useLive, usePart } from '../api/hooks.js';
import { client, hasStatus } from '../api/server.js';
import { parameterLines } from '../charts/points.js';
import { Downloads } from '../components/actions.js';
import { Card, Facts, Page } from '../components/layout.js';
import { OutcomeBadge } from '../components/marks.js';
import { Empty, Loaded } from '../components/states.js';
import { outcomeOf } from '../formatting/outcomes.js';
import { titleOf } from '../formatting/text.js';
import { Answer } from '../results/answer.js';
import { offersOf, type Source } from '../results/source.js';
import { pointLink, workLink } from '../routing/links.js';

const NO_OUTCOME_YET = 409;

function Neighbours({ sweep, index }: { sweep: SweepInfo; index: number }): ReactNode {
  return (
    <>
      {index > 0 && (
        <Button
          component={Link}
          href={pointLink(sweep, index - 1)}
          variant="default"
          leftSection={<ChevronLeft size={16} />}
        >
          Point {index - 1}
        </Button>
      )}
      {index + 1 < sweep.progress.total && (
        <Button
          component={Link}
          href={pointLink(sweep, index + 1)}
          variant="default"
          rightSection={<ChevronRight size={16} />}
        >
          Point {index + 1}
        </Button>
      )}
    </>
  );
}

function Point({ sweep, index }: { sweep: SweepInfo; index: number }): ReactNode {
  const { id } = sweep;
  const row = usePart(sweep, ['point', index], () =>
    client
      .getPoint(id, index)
      .catch((error) => (hasStatus(error, NO_OUTCOME_YET) ? null : Promise.reject(error))),
  );
  const source: Source | undefined = row.data
    ? {
        work: sweep,
        solve: row.data,
        name: `${titleOf(sweep)} ${row.data.account ?? `point ${index}`}`,
        solution: () => client.getPointSolution(id, index),
        problem: (format) => client.getPointProblem(id, index, { format }),
        variables: (query) => client.getPointVariables(id, index, query),
        constraints: (query) => client.getPointConstraints(id, index, query),
      }
    : undefined;
  return (
    <Page
      title={row.data?.account ?? `Point ${index}`}
      parent={{ title: titleOf(sweep), href: workLink(sweep) }}
      badge={source && <OutcomeBadge outcome={outcomeOf(source.solve)} large />}
      actions={
        <>
          {source?.solve.state === 'completed' && <Downloads offers={offersOf(source)} />}
          <Neighbours sweep={sweep} index={index} />
        </>
      }
    >
      <Loaded query={row}>
        {(point) =>
          point && source ? (
            <>
              <Card title="Parameters">
                <Facts large values={Object.fromEntries(parameterLines(point, 10).slice(1))} />
              </Card>
              <Answer source={source} />
            </>
          ) : (
            <Empty title="This point has not been solved" icon={<Hourglass />}>
              {isUnfinished(sweep)
                ? 'It will show here when it is.'
                : 'The sweep ended before it was reached. A retry of the sweep solves it.'}
            </Empty>
          )
        }
      </Loaded>
    </Page>
  );
}

export function PointPage({ id, index }: { id: string; index: number }): ReactNode {
  const sweep = useLive(['sweep', id], () => client.getSweep(id));
  return <Loaded query={sweep}>{(info) => <Point sweep={info} index={index} />}</Loaded>;
}
