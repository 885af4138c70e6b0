import { isUnfinished } from '@coneyard/client';
import type { ScheduleInfo } from '@coneyard/models';
import { Badge, Code, Text } from '@mantine/core';
import { Pause, Play, Trash2, Zap } from 'lucide-react';
import type { ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { useLive } from '../api/hooks.js';
import { client } from '../api/server.js';
import { Action, AskingAction, Downloads } from '../components/actions.js';
import { Card, Facts, Page, SideBySide, To } from '../components/layout.js';
import { OutcomeBadge } from '../components/marks.js';
import { PAGE_SIZE, usePages } from '../components/paging.js';
import { Empty, Loaded } from '../components/states.js';
import { Rows } from '../components/table.js';
import { cronInWords } from '../formatting/cron.js';
import { clockTime, plural, sentence } from '../formatting/text.js';
import { datasetLink, runLink } from '../routing/links.js';

const OVERLAP = { skip: 'Skip the new run', allow: 'Run both', replace: 'Cancel the earlier run' };
const MISSED_RUNS = { run_latest: 'Make up the latest missed run', skip: 'Make up no missed run' };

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
                  { title: 'Outcome', cell: ({ state }) => <OutcomeBadge outcome={state} /> },
                  {
                    title: 'Started by',
                    cell: ({ trigger }) => (trigger === 'cron' ? 'The clock' : 'Run now'),
                  },
                  items.some(({ dataset }) => dataset) && {
                    title: 'Dataset',
                    cell: ({ dataset }) => dataset && `Version ${dataset.version}`,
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

function Actions({ id, name, paused, target, lastRun }: ScheduleInfo): ReactNode {
  const format = target === 'sweep' ? 'csv' : undefined;
  const latest = {
    label: 'latest results',
    fileName: `${name}.${format ?? 'json'}`,
    read: () => client.getLatestResults(id, { format }),
  };
  return (
    <>
      {lastRun && <Downloads offers={[latest]} />}
      <Action label="Run now" icon={<Zap size={16} />} run={() => client.runSchedule(id)} />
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
    dataset,
    nextDueTimes,
    maxDatasetAgeHours,
    maxLastRowAgeDays,
  } = schedule;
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
      <SideBySide>
        <Card title="Settings">
          <Facts
            values={{
              [`Runs a ${target}`]: `${cronInWords(cron)} (${timeZone})`,
              Cron: <Code>{cron}</Code>,
              Dataset: dataset && <To href={datasetLink(dataset)}>{dataset}</To>,
              'If a run is still going': OVERLAP[schedule.overlap],
              'After an outage': MISSED_RUNS[schedule.missedRuns],
              'Fails if the upload is older than':
                maxDatasetAgeHours !== null && plural(maxDatasetAgeHours, 'hour'),
              'Fails if the last row is older than':
                maxLastRowAgeDays !== null && plural(maxLastRowAgeDays, 'day'),
            }}
          />
        </Card>
        <Card title={`Next due (${timeZone})`}>
          <Text size="sm" style={{ whiteSpace: 'pre-line' }}>
            {paused
              ? 'Not until it is resumed.'
              : nextDueTimes.map((time) => clockTime(time, timeZone)).join('\n')}
          </Text>
        </Card>
      </SideBySide>
      <Runs {...schedule} />
    </Page>
  );
}

export function SchedulePage({ id }: { id: string }): ReactNode {
  const schedule = useLive(['schedule', id], () => client.getSchedule(id));
  return <Loaded query={schedule}>{(info) => <Schedule {...info} />}</Loaded>;
}
