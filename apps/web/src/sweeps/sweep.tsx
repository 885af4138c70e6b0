import { formatSeconds, isUnfinished, Pace } from '@coneyard/client';
import type { SweepInfo } from '@coneyard/models';
import { ColorSwatch, Group, Text } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { useLive } from '../api/hooks.js';
import { client } from '../api/server.js';
import { isOfAccounts, tracesFrontier } from '../api/work.js';
import { measuresOf } from '../charts/measures.js';
import { Downloads, type Offer } from '../components/actions.js';
import { Card, Notes, Page, Quiet } from '../components/layout.js';
import { OutcomeBadge, Tags } from '../components/marks.js';
import { Failure, Loaded } from '../components/states.js';
import { OUTCOMES, workOutcome } from '../formatting/outcomes.js';
import { figure, plural, titleOf, whole } from '../formatting/text.js';
import { Infeasibility } from '../results/answer.js';
import { accountTradesOffer } from '../results/trade-list.js';
import { WorkActions } from '../work/actions.js';
import { Deliveries } from '../work/deliveries.js';
import { Details, timeTaken } from '../work/details.js';
import { NoWorkerWarning } from '../workers/warning.js';
import { Frontier } from './frontier.js';
import { Plot } from './plot.js';
import { Points } from './points.js';
import { countsOf, SweepProgress } from './progress.js';
import { useFirstRow } from './slice.js';

function Summary({ sweep, secondsLeft }: { sweep: SweepInfo; secondsLeft?: number }): ReactNode {
  const { finished, total } = sweep.progress;
  const left = secondsLeft !== undefined && `About ${formatSeconds(Math.ceil(secondsLeft) || 1)} left`;
  const took = timeTaken(sweep);
  return (
    <Card>
      <Group gap="lg">
        <Text fw={600}>
          {whole(finished)} of {plural(total, 'point')}
        </Text>
        {countsOf(sweep).map(([outcome, count]) => (
          <Group key={outcome} gap={6}>
            <ColorSwatch
              size={10}
              withShadow={false}
              color={`var(--mantine-color-${OUTCOMES[outcome].colour}-6)`}
            />
            <Text size="sm">
              {whole(count)} {OUTCOMES[outcome].label.toLowerCase()}
            </Text>
          </Group>
        ))}
        <Group ml="auto">
          <Quiet>{isUnfinished(sweep) ? left : took && `Took ${took}`}</Quiet>
        </Group>
      </Group>
      <SweepProgress sweep={sweep} size="lg" />
    </Card>
  );
}

function Results({ sweep }: { sweep: SweepInfo }): ReactNode {
  return (
    <Loaded query={useFirstRow(sweep)}>
      {(first) => {
        const hasBacktests = Boolean(first?.backtest);
        const measures = measuresOf(sweep, hasBacktests);
        return (
          <>
            {!sweep.statuses.optimal && first?.infeasibility && (
              <Infeasibility message={first.infeasibility.message} />
            )}
            <Notes title="Notes" notes={first?.account === undefined ? first?.notes : []} />
            {tracesFrontier(sweep) && !hasBacktests && <Frontier sweep={sweep} />}
            {!isOfAccounts(sweep) && <Plot sweep={sweep} measures={measures} />}
            <Points sweep={sweep} measures={measures} />
          </>
        );
      }}
    </Loaded>
  );
}

function offersOf(sweep: SweepInfo): Offer[] {
  const { id } = sweep;
  const name = titleOf(sweep) + (sweep.state === 'completed' ? '' : ' (partial)');
  return [
    ...(isOfAccounts(sweep) ? [accountTradesOffer(id, name)] : []),
    { label: 'CSV', fileName: `${name}.csv`, read: () => client.getSweepResults(id, { format: 'csv' }) },
    sweep.keep !== 'summary' && {
      label: 'CSV with every variable',
      fileName: `${name}.csv`,
      read: () => client.getSweepResults(id, { format: 'csv', include: ['x'] }),
    },
    { label: 'NDJSON', fileName: `${name}.ndjson`, read: () => client.getSweepResults(id) },
  ].filter((offer) => !!offer);
}

function Sweep({ sweep, secondsLeft }: { sweep: SweepInfo; secondsLeft?: number }): ReactNode {
  const { error, parameters, shape, progress, iterations, solveSeconds } = sweep;
  const solved = progress.finished - progress.failed;
  return (
    <Page
      title={titleOf(sweep)}
      parent={{ title: 'Sweeps', href: '/sweeps' }}
      badge={<OutcomeBadge outcome={workOutcome(sweep)} large />}
      actions={
        <>
          {progress.finished > 0 && <Downloads offers={offersOf(sweep)} />}
          <WorkActions work={sweep} />
        </>
      }
    >
      {error && <Failure error={new Error(error)} />}
      {isUnfinished(sweep) && <NoWorkerWarning />}
      <Summary sweep={sweep} secondsLeft={secondsLeft} />
      {progress.finished > 0 && <Results sweep={sweep} />}
      <Deliveries notify={sweep.notify} of={{ sweepId: sweep.id }} />
      <Details
        work={sweep}
        more={{
          Parameters: <Tags texts={parameters} />,
          Stored: `${figure(sweep.storage.bytes / 1e6, 2)} MB`,
          Grid: shape && shape.map(whole).join(' × '),
          'Mean of a point':
            solved > 0 &&
            `${figure(iterations / solved, 3)} iterations, ${formatSeconds(solveSeconds / solved)}`,
        }}
      />
    </Page>
  );
}

export function SweepPage({ id }: { id: string }): ReactNode {
  const [pace] = useState(() => new Pace());
  const read = async () => {
    const sweep = await client.getSweep(id);
    return { sweep, secondsLeft: pace.secondsLeft(sweep.progress) };
  };
  const query = useLive(['paced sweep', id], read, ({ sweep }) => isUnfinished(sweep));
  return <Loaded query={query}>{(reading) => <Sweep {...reading} />}</Loaded>;
}
