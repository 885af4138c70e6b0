import { allItems } from '@coneyard/client';
import type { ScheduleInfo, ScheduleRun } from '@coneyard/models';
import { Group } from '@mantine/core';
import type { UseQueryResult } from '@tanstack/react-query';
import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { useLive } from '../api/hooks.js';
import { client } from '../api/server.js';
import { LinkAction } from '../components/actions.js';
import { Quiet, To } from '../components/layout.js';
import { OutcomeBadge, When } from '../components/marks.js';
import { NamedList } from '../components/named-list.js';
import { PagedRows } from '../components/paging.js';
import { Empty } from '../components/states.js';
import { cronInWords } from '../formatting/cron.js';
import { runOutcome } from '../formatting/outcomes.js';
import { NEW_SCHEDULE, runLink } from '../routing/links.js';

export function useSchedules(): UseQueryResult<ScheduleInfo[]> {
  return useLive(['schedules'], () => allItems((cursor) => client.listSchedules({ cursor, limit: 1000 })));
}

function LastRun({ run }: { run: ScheduleRun | null }): ReactNode {
  if (!run) return <Quiet>None yet</Quiet>;
  return (
    <Group gap="xs" wrap="nowrap">
      <OutcomeBadge outcome={runOutcome(run)} />
      <To href={runLink(run)}>
        <When time={run.dueAt} />
      </To>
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
          cell: ({ paused, onNewData, nextDueTimes: [next] }) =>
            paused ? 'Paused' : next ? <When time={next} /> : onNewData === 'off' ? 'By hand' : 'On new data',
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
      textOf={({ name, datasets }) => [name, ...datasets].join('\n')}
      actions={<LinkAction label="New schedule" icon={<Plus size={16} />} href={NEW_SCHEDULE} />}
      empty={
        <Empty
          title="No schedules yet"
          command="coneyard schedule create nightly sweep.json --cron '0 2 * * *'"
        >
          A schedule runs a job or a sweep by the clock, each time on the newest version of its datasets.
        </Empty>
      }
    >
      {(schedules) => <ScheduleRows schedules={schedules} />}
    </NamedList>
  );
}
