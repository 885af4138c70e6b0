import { formatSeconds } from '@coneyard/client';
import type { ScheduleRun, WorkInfo } from '@coneyard/models';
import { Code } from '@mantine/core';
import type { ReactNode } from 'react';
import { useFixed } from '../api/hooks.js';
import { client } from '../api/server.js';
import { Card, Facts, To } from '../components/layout.js';
import { Pairs } from '../components/marks.js';
import { clockTime, plural } from '../formatting/text.js';
import { datasetLink, runLink } from '../routing/links.js';

export function timeTaken({ startedAt, finishedAt }: WorkInfo): string | null {
  return startedAt && finishedAt && formatSeconds((Date.parse(finishedAt) - Date.parse(startedAt)) / 1000);
}

/** Work that a schedule started has the schedule's name as a label. */
function useRun({ id, labels: { schedule } }: WorkInfo): ScheduleRun | null | undefined {
  return useFixed(['run of', id], async () => (schedule ? client.getScheduleRun(schedule, id) : null)).data;
}

export function Details({ work, more }: { work: WorkInfo; more?: Record<string, ReactNode> }): ReactNode {
  const { id, dataset, datasets, labels, options, priority, createdAt, finishedAt } = work;
  const run = useRun(work);
  const pairs = (values: object) => Object.keys(values).length > 0 && <Pairs values={values} />;
  return (
    <Card title="Details">
      <Facts
        values={{
          'Started by': run && <To href={runLink(run)}>A run of {labels.schedule}</To>,
          Submitted: clockTime(createdAt),
          Ended: finishedAt && clockTime(finishedAt),
          ...more,
          Datasets:
            datasets.length > 0 &&
            datasets.map(({ name, version }) => (
              <span key={`${version} ${name}`} style={{ display: 'block' }}>
                <To href={datasetLink(name, version)}>
                  {name}, version {version}
                </To>
              </span>
            )),
          Window: dataset && `${plural(dataset.periods, 'return')}, ${dataset.from} to ${dataset.to}`,
          'Assets left out': dataset?.excludedAssets.join(', ') || null,
          'Dates left out': dataset?.excludedDates || null,
          Priority: priority || null,
          Options: pairs(options),
          Labels: pairs(labels),
          Id: <Code>{id}</Code>,
        }}
      />
    </Card>
  );
}
