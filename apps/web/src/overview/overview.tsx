import { describeCounts, isUnfinished } from '@coneyard/client';
import type { SweepInfo } from '@coneyard/models';
import type { ReactNode } from 'react';
import { useLive } from '../api/hooks.js';
import { client } from '../api/server.js';
import { isSweep, tracesFrontier, type Work } from '../api/work.js';
import { Choice } from '../components/filters.js';
import { Card, Page, To } from '../components/layout.js';
import { OutcomeBadge, When } from '../components/marks.js';
import { PagedRows } from '../components/paging.js';
import { Empty, Loaded } from '../components/states.js';
import { workOutcome } from '../formatting/outcomes.js';
import { figure, titleOf } from '../formatting/text.js';
import { useAddress } from '../routing/address.js';
import { workLink } from '../routing/links.js';
import { ScheduleRows, useSchedules } from '../schedules/list.js';
import { Frontier } from '../sweeps/frontier.js';
import { SweepProgress } from '../sweeps/progress.js';
import { useFirstRow } from '../sweeps/slice.js';
import { PERIODS, startOf } from '../work/periods.js';
import { readDigest, troublesOf, type Trouble } from './digest.js';
import { FirstSteps } from './first-steps.js';
import { Reason } from './reason.js';
import { Verdict } from './verdict.js';

const SHOWN_ROWS = 6;
/** How many of the newest sweeps are searched for a frontier. */
const SEARCHED_SWEEPS = 100;

function Troubles({ troubles }: { troubles: Trouble[] }): ReactNode {
  return (
    <Card title="Needs attention">
      <PagedRows
        label="Needs attention"
        pageSize={SHOWN_ROWS}
        rows={troubles}
        keyOf={({ href }) => href}
        linkOf={({ href }) => href}
        columns={[
          { title: 'Name', cell: ({ title }) => title },
          { title: 'Outcome', cell: ({ outcome }) => <OutcomeBadge outcome={outcome} /> },
          { title: 'What went wrong', cell: (trouble) => <Reason {...trouble} /> },
          { title: 'When', cell: ({ time }) => <When time={time} />, numeric: true },
        ]}
      />
    </Card>
  );
}

function resultOf(work: Work): ReactNode {
  if (isSweep(work)) return isUnfinished(work) ? <SweepProgress sweep={work} /> : describeCounts(work);
  return work.status === 'optimal' && work.kind === 'problem' && `Objective ${figure(work.primalObjective)}`;
}

function Recent({ work }: { work: Work[] }): ReactNode {
  return (
    <Card title="Latest jobs and sweeps">
      {work.length === 0 ? (
        <Empty title="No jobs or sweeps in this period" command="coneyard submit model.mps --wait">
          Drop a problem, a sweep or a price file anywhere on this page, or use the command line.
        </Empty>
      ) : (
        <PagedRows
          label="Latest jobs and sweeps"
          pageSize={SHOWN_ROWS}
          rows={work.toSorted((a, b) => Number(isUnfinished(b)) - Number(isUnfinished(a)))}
          keyOf={({ id }) => id}
          linkOf={workLink}
          columns={[
            { title: 'Name', cell: titleOf },
            { title: 'Outcome', cell: (item) => <OutcomeBadge outcome={workOutcome(item)} /> },
            { title: 'Kind', cell: (item) => (isSweep(item) ? 'Sweep' : 'Job') },
            { title: 'Result', cell: resultOf },
            { title: 'Submitted', cell: ({ createdAt }) => <When time={createdAt} />, numeric: true },
          ]}
        />
      )}
    </Card>
  );
}

function LatestFrontier(): ReactNode {
  const { data } = useLive(['latest sweeps'], () =>
    client.listSweeps({ state: 'completed', limit: SEARCHED_SWEEPS }),
  );
  const sweep = data?.items.find((sweep) => tracesFrontier(sweep) && sweep.statuses.optimal);
  return sweep && <FrontierOf key={sweep.id} sweep={sweep} />;
}

function FrontierOf({ sweep }: { sweep: SweepInfo }): ReactNode {
  const first = useFirstRow(sweep).data;
  if (!first || first.backtest) return null;
  const origin = (
    <>
      <To href={workLink(sweep)}>{titleOf(sweep)}</To>, <When time={sweep.createdAt} />
    </>
  );
  return <Frontier sweep={sweep} origin={origin} />;
}

export function OverviewPage(): ReactNode {
  const [address, setAddress] = useAddress();
  const [hours, period] = PERIODS.find(([hours]) => hours === address.hours) ?? PERIODS[0];
  const digest = useLive(['digest', hours], () => readDigest(startOf(hours)));
  const schedules = useSchedules();
  return (
    <Page
      title="Overview"
      actions={
        <Choice label="Period" value={hours} choices={PERIODS} onChange={(hours) => setAddress({ hours })} />
      }
    >
      <Loaded query={digest}>
        {(digest) => (
          <Loaded query={schedules}>
            {(schedules) => {
              const troubles = troublesOf(digest.work, schedules);
              return (
                <>
                  <Verdict digest={digest} troubles={troubles.length} period={period} />
                  {troubles.length > 0 && <Troubles troubles={troubles} />}
                  {schedules.length > 0 ? (
                    <Card title="Schedules">
                      <ScheduleRows schedules={schedules} />
                    </Card>
                  ) : (
                    digest.work.length === 0 && <FirstSteps />
                  )}
                  <LatestFrontier />
                  <Recent work={digest.work} />
                </>
              );
            }}
          </Loaded>
        )}
      </Loaded>
    </Page>
  );
}
