import { formatSeconds } from '@coneyard/client';
import type { WorkInfo } from '@coneyard/models';
import { Code } from '@mantine/core';
import type { ReactNode } from 'react';
import { Card, Facts, To } from '../components/layout.js';
import { Pairs } from '../components/marks.js';
import { clockTime, plural } from '../formatting/text.js';
import { datasetLink } from '../routing/links.js';

export function timeTaken({ startedAt, finishedAt }: WorkInfo): string | null {
  return startedAt && finishedAt && formatSeconds((Date.parse(finishedAt) - Date.parse(startedAt)) / 1000);
}

export function Details({ work, more }: { work: WorkInfo; more?: Record<string, ReactNode> }): ReactNode {
  const { id, dataset, labels, options, priority, createdAt, finishedAt } = work;
  const pairs = (values: object) => Object.keys(values).length > 0 && <Pairs values={values} />;
  return (
    <Card title="Details">
      <Facts
        values={{
          Submitted: clockTime(createdAt),
          Ended: finishedAt && clockTime(finishedAt),
          ...more,
          Dataset: dataset && (
            <To href={datasetLink(dataset.name, dataset.version)}>
              {dataset.name}, version {dataset.version}
            </To>
          ),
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
