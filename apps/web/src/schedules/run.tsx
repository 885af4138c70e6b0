import { isUnfinished } from '@coneyard/client';
import type { ScheduleInfo, ScheduleRun } from '@coneyard/models';
import { Pencil } from 'lucide-react';
import type { ReactNode } from 'react';
import { useLive } from '../api/hooks.js';
import { readWork } from '../api/requests.js';
import { client, hasStatus } from '../api/server.js';
import { referenceOfRun } from '../api/work.js';
import { Comparison } from '../compare/comparison.js';
import type { Side } from '../compare/side-by-side.js';
import { LinkAction } from '../components/actions.js';
import { Page } from '../components/layout.js';
import { OutcomeBadge } from '../components/marks.js';
import { Loaded } from '../components/states.js';
import { runOutcome } from '../formatting/outcomes.js';
import { clockTime } from '../formatting/text.js';
import { editLink } from '../routing/links.js';

const PAGE_SIZE = 50;

const hasAnswer = (run: ScheduleRun) =>
  (run.outcome === 'solved' || run.outcome === 'partial') && referenceOfRun(run);

/** A run and those before it, as far back as one with an answer, or a page's worth. */
async function listRunsFrom(scheduleId: string, runId: string): Promise<ScheduleRun[]> {
  const { id: found } = await client.getScheduleRun(scheduleId, runId);
  const runs: ScheduleRun[] = [];
  let cursor: string | undefined;
  do {
    const page = await client.listScheduleRuns(scheduleId, { cursor, limit: PAGE_SIZE });
    const start = runs.length > 0 ? 0 : page.items.findIndex(({ id }) => id === found);
    if (start >= 0) runs.push(...page.items.slice(start));
    cursor = page.nextCursor ?? undefined;
  } while (cursor && runs.length < PAGE_SIZE && !runs.slice(1).some(hasAnswer));
  return runs;
}

async function sideOf(run: ScheduleRun, timeZone: string): Promise<Side> {
  const reference = referenceOfRun(run);
  const work = reference
    ? await readWork(reference).catch((error) => (hasStatus(error, 404) ? undefined : Promise.reject(error)))
    : undefined;
  return {
    title: clockTime(run.dueAt, timeZone),
    outcome: runOutcome(run),
    datasets: run.datasets,
    work,
  };
}

async function readPair({ id, timeZone }: ScheduleInfo, runId: string) {
  const [run, ...earlier] = await listRunsFrom(id, runId);
  const other = earlier.find(hasAnswer) ?? earlier.at(0);
  const [after, before] = await Promise.all([sideOf(run, timeZone), other && sideOf(other, timeZone)]);
  const beside = other && `, beside the ${other === earlier[0] ? 'one before' : 'last with an answer'}`;
  const reason = run.state === 'deleted' ? "this run's results have been deleted" : run.reason;
  return { run, before, after, beside, reason };
}

function usePair(schedule: ScheduleInfo, runId: string) {
  const key = ['run', schedule.id, runId, schedule.timeZone];
  return useLive(
    key,
    () => readPair(schedule, runId),
    ({ run }) => isUnfinished(run),
  );
}

export function RunComparison({
  schedule,
  runId,
  noun,
}: {
  schedule: ScheduleInfo;
  runId: string;
  noun: string;
}): ReactNode {
  return (
    <Loaded query={usePair(schedule, runId)} height={300}>
      {({ run, beside = '', ...pair }) => <Comparison title={noun + beside} {...pair} />}
    </Loaded>
  );
}

function Run({ schedule, runId }: { schedule: ScheduleInfo; runId: string }): ReactNode {
  const side = usePair(schedule, runId).data?.after;
  const href = `/schedules/${schedule.id}`;
  return (
    <Page
      title={side ? `Run of ${side.title}` : 'Run'}
      parent={{ title: schedule.name, href }}
      badge={side && <OutcomeBadge outcome={side.outcome} large />}
      actions={
        side && (
          <LinkAction
            label={side.work ? 'Edit and run again' : 'Edit the schedule'}
            icon={<Pencil size={16} />}
            href={side.work ? editLink(side.work) : `${href}/edit`}
          />
        )
      }
    >
      <RunComparison schedule={schedule} runId={runId} noun="This run" />
    </Page>
  );
}

export function RunPage({ id, runId }: { id: string; runId: string }): ReactNode {
  const schedule = useLive(['schedule', id], () => client.getSchedule(id));
  return <Loaded query={schedule}>{(schedule) => <Run schedule={schedule} runId={runId} />}</Loaded>;
}
