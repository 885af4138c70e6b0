import { allItems } from '@coneyard/client';
import type { ScheduleInfo, ScheduleRun } from '@coneyard/models';
import { Group } from '@mantine/core';
import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useLive } from '../api/hooks.js';
import { client } from '../api/server.js';
import { Quiet, To } from '../components/layout.js';
import { OutcomeBadge, When } from '../components/marks.js';
import { NamedList } from '../components/named-list.js';
import { PagedRows } from '../components/paging.js';
import { Empty } from '../components/states.js';
import { cronInWords } from '../formatting/cron.js';
import { runLink } from '../routing/links.js';

export function useSchedules(): UseQueryResult<ScheduleInfo[]> {
  return useLive(['schedules'], () => allItems((cursor) => client.listSchedules({ cursor, limit: 1000 })));
}

function LastRun({ run }: { run: ScheduleRun | null }): ReactNode {
  if (!run) return <Quiet>None yet</Quiet>;
  const [href, when] = [runLink(run), <When key={run.id} time={run.dueAt} />];
  return (
    <Group gap="xs" wrap="nowrap">
      <OutcomeBadge outcome={run.state} />
      {href ? <To href={href}>{when}</To> : when}
    </Group>
  );
}

export function ScheduleRows({ schedules }: { schedules: ScheduleInfo[] }): ReactNode {
  return (
    <PagedRows
      label="Schedules"
      rows={schedules}
      keyOf={({ id }) => id}
      linkOf={({ id }) => `/schedules/${id}`}
      columns={[
        { title: 'Name', cell: ({ name }) => name },
        { title: 'Last run', cell: ({ lastRun }) => <LastRun run={lastRun} /> },
        { title: 'Runs', cell: ({ cron, timeZone }) => `${cronInWords(cron)} (${timeZone})` },
        {
          title: 'Next run',
          cell: ({ paused, nextDueTimes: [next] }) =>
            paused ? 'Paused' : next ? <When time={next} /> : 'Never',
          numeric: true,
        },
      ]}
    />
  );
}

export function SchedulesPage(): ReactNode {
  return (
    <NamedList
      title="Schedules"
      query={useSchedules()}
      searchLabel="Name or dataset"
      textOf={({ name, dataset }) => `${name}\n${dataset ?? ''}`}
      empty={
        <Empty
          title="No schedules yet"
          command="coneyard schedule create nightly sweep.json --cron '0 2 * * *'"
        >
          A schedule runs a job or a sweep by the clock, each time on the newest version of its dataset.
        </Empty>
      }
    >
      {(schedules) => <ScheduleRows schedules={schedules} />}
    </NamedList>
  );
}
