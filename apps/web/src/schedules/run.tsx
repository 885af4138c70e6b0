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
import { Empty, Loaded } from '../components/states.js';
import { runOutcome } from '../formatting/outcomes.js';
import { clockTime } from '../formatting/text.js';
import { editLink } from '../routing/links.js';

const PAGE_SIZE = 50;

const hasAnswer = (run: ScheduleRun) =>
  (run.outcome === 'solved' || run.outcome === 'partial') && referenceOfRun(run);

/** A run and the one to set beside it: the last with an answer among the page of runs before it, or else the last. */
async function findRuns(scheduleId: string, runId: string): Promise<ScheduleRun[]> {
  const runs: ScheduleRun[] = [];
  let cursor: string | undefined;
  do {
    const page = await client.listScheduleRuns(scheduleId, { cursor, limit: PAGE_SIZE });
    const start = runs.length > 0 ? 0 : page.items.findIndex(({ id }) => id === runId);
    if (start >= 0) runs.push(...page.items.slice(start));
    cursor = page.nextCursor ?? undefined;
  } while (cursor && runs.length < PAGE_SIZE && !runs.slice(1).some(hasAnswer));
  const [run, ...earlier] = runs;
  return [run, earlier.find(hasAnswer) ?? earlier[0]].filter(Boolean);
}

async function sideOf(run: ScheduleRun, timeZone: string): Promise<Side & { run: ScheduleRun }> {
  const reference = referenceOfRun(run);
  const work = reference
    ? await readWork(reference).catch((error) => (hasStatus(error, 404) ? undefined : Promise.reject(error)))
    : undefined;
  return {
    title: clockTime(run.dueAt, timeZone),
    outcome: runOutcome(run),
    datasets: run.datasets,
    work,
    run,
  };
}

function useRuns({ id, timeZone }: ScheduleInfo, runId: string) {
  return useLive(
    ['run', id, runId, timeZone],
    async () => Promise.all((await findRuns(id, runId)).map((run) => sideOf(run, timeZone))),
    (sides) => sides.some(({ run }) => isUnfinished(run)),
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
    <Loaded query={useRuns(schedule, runId)} height={300}>
      {([after, before]) =>
        after ? (
          <Comparison
            title={
              before
                ? `${noun}, beside the ${hasAnswer(before.run) ? 'last with an answer' : 'one before'}`
                : noun
            }
            before={before}
            after={after}
            reason={after.run.state === 'deleted' ? "this run's results have been deleted" : after.run.reason}
          />
        ) : (
          <Empty title="There is no such run">It may have been deleted for its age.</Empty>
        )
      }
    </Loaded>
  );
}

function Run({ schedule, runId }: { schedule: ScheduleInfo; runId: string }): ReactNode {
  const [side] = useRuns(schedule, runId).data ?? [];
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
