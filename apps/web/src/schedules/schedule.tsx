import { isUnfinished } from '@coneyard/client';
import type { ScheduleInfo } from '@coneyard/models';
import { Badge, Code, Text } from '@mantine/core';
import { Pause, Pencil, Play, Trash2, Zap } from 'lucide-react';
import type { ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { useLive } from '../api/hooks.js';
import { client } from '../api/server.js';
import { Action, AskingAction, Downloads, LinkAction } from '../components/actions.js';
import { Card, Facts, Page, SideBySide, To } from '../components/layout.js';
import { OutcomeBadge } from '../components/marks.js';
import { PAGE_SIZE, usePages } from '../components/paging.js';
import { Empty, Loaded } from '../components/states.js';
import { Rows } from '../components/table.js';
import { cronInWords } from '../formatting/cron.js';
import { runOutcome } from '../formatting/outcomes.js';
import { clockTime, dueTime, plural, sentence } from '../formatting/text.js';
import { datasetLink, runLink } from '../routing/links.js';
import { Deliveries } from '../work/deliveries.js';
import { GUARDS, POLICIES, type Policy } from './policies.js';
import { RunComparison } from './run.js';

const TRIGGERS = { cron: 'The clock', manual: 'Run now', data: 'New data' };

function Runs({ id, timeZone }: ScheduleInfo): ReactNode {
  const { start: cursor, pager } = usePages<string>(id);
  const runs = useLive(
    ['runs', id, cursor],
    () => client.listScheduleRuns(id, { cursor, limit: PAGE_SIZE }),
    ({ items }) => items.some(isUnfinished),
  );
  return (
    <Card title="Runs">
      <Loaded query={runs}>
        {({ items, nextCursor }) => (
          <>
            {items.length === 0 ? (
              <Empty title="No runs yet">Each due time adds one here.</Empty>
            ) : (
              <Rows
                label="Runs"
                rows={items}
                keyOf={({ id }) => id}
                linkOf={runLink}
                columns={[
                  { title: `Due (${timeZone})`, cell: ({ dueAt }) => clockTime(dueAt, timeZone) },
                  { title: 'Outcome', cell: (run) => <OutcomeBadge outcome={runOutcome(run)} /> },
                  {
                    title: 'Started by',
                    cell: ({ trigger }) => TRIGGERS[trigger],
                  },
                  items.some(({ datasets }) => datasets.length > 0) && {
                    title: 'Datasets',
                    cell: ({ datasets }) =>
                      datasets.map(({ name, version }) => `${name} version ${version}`).join(', '),
                  },
                  items.some(({ reason }) => reason) && {
                    title: 'Reason',
                    cell: ({ reason }) => reason && sentence(reason),
                  },
                ]}
              />
            )}
            {pager(nextCursor)}
          </>
        )}
      </Loaded>
    </Card>
  );
}

function Actions({ id, name, paused, target, lastRun, lastSolvedRun }: ScheduleInfo): ReactNode {
  const format = target === 'sweep' ? 'csv' : undefined;
  const offer = (label: string, outcome?: 'solved') => ({
    label,
    fileName: `${name}.${format ?? 'json'}`,
    read: () => client.getLatestResults(id, { format, outcome }),
  });
  const offers =
    lastSolvedRun && lastSolvedRun.id !== lastRun?.id
      ? [offer('The latest solved results', 'solved'), offer('The latest results, solved or not')]
      : [offer('latest results')];
  return (
    <>
      {lastRun && <Downloads offers={offers} />}
      <Action label="Run now" icon={<Zap size={16} />} run={() => client.runSchedule(id)} />
      <LinkAction label="Edit" icon={<Pencil size={16} />} href={`/schedules/${id}/edit`} />
      <Action
        label={paused ? 'Resume' : 'Pause'}
        icon={paused ? <Play size={16} /> : <Pause size={16} />}
        run={() => client.changeSchedule(id, { paused: !paused })}
      />
      <AskingAction
        label="Delete"
        icon={<Trash2 size={16} />}
        question="Delete this schedule?"
        danger
        run={() => client.deleteSchedule(id).then(() => navigate('/schedules'))}
      >
        <Text size="sm">The jobs and sweeps that it started stay.</Text>
      </AskingAction>
    </>
  );
}

function Schedule(schedule: ScheduleInfo): ReactNode {
  const {
    name,
    cron,
    timeZone,
    paused,
    target,
    datasets,
    lastRun,
    nextDueTimes,
    maxDatasetAgeHours,
    maxLastRowAgeDays,
  } = schedule;
  const policies = Object.entries(POLICIES)
    .filter(([policy]) => datasets.length > 0 || !['onNewData', 'startFrom'].includes(policy))
    .map(([policy, { label, titles }]) => [
      label,
      (titles as Record<string, string>)[schedule[policy as Policy]],
    ]);
  return (
    <Page
      title={name}
      parent={{ title: 'Schedules', href: '/schedules' }}
      badge={
        paused && (
          <Badge variant="light" color="gray" size="lg" tt="none">
            Paused
          </Badge>
        )
      }
      actions={<Actions {...schedule} />}
    >
      {lastRun && <RunComparison schedule={schedule} runId={lastRun.id} noun="The latest run" />}
      <Runs {...schedule} />
      <Deliveries notify={schedule.notify} of={{ scheduleId: schedule.id }} />
      <SideBySide>
        <Card title="Settings">
          <Facts
            values={{
              [`Runs a ${target}`]: `${cronInWords(cron)} (${timeZone})`,
              Cron: <Code>{cron}</Code>,
              Datasets:
                datasets.length > 0 &&
                datasets.map((name) => (
                  <span key={name} style={{ display: 'block' }}>
                    <To href={datasetLink(name)}>{name}</To>
                  </span>
                )),
              ...Object.fromEntries(policies),
              'The point that is held': schedule.startFromPoint,
              'Never too old': schedule.staticDatasets.join(', ') || null,
              [GUARDS.maxDatasetAgeHours]: maxDatasetAgeHours !== null && plural(maxDatasetAgeHours, 'hour'),
              [GUARDS.maxLastRowAgeDays]: maxLastRowAgeDays !== null && plural(maxLastRowAgeDays, 'day'),
            }}
          />
        </Card>
        <Card title={`Next due (${timeZone})`}>
          <Text size="sm" style={{ whiteSpace: 'pre-line' }}>
            {paused
              ? 'Not until it is resumed.'
              : nextDueTimes.map((time) => dueTime(time, timeZone)).join('\n') || 'Not by the clock.'}
          </Text>
        </Card>
      </SideBySide>
    </Page>
  );
}

export function SchedulePage({ id }: { id: string }): ReactNode {
  const schedule = useLive(['schedule', id], () => client.getSchedule(id));
  return <Loaded query={schedule}>{(info) => <Schedule {...info} />}</Loaded>;
}
