import { describeCounts } from '@coneyard/client';
import type { SweepInfo } from '@coneyard/models';
import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { client } from '../api/server.js';
import { Empty } from '../components/states.js';
import { whole } from '../formatting/text.js';
import { timeTaken } from '../work/details.js';
import { WorkList } from '../work/list.js';
import { SweepProgress } from './progress.js';

function progressOf(sweep: SweepInfo): ReactNode {
  return (
    <>
      <SweepProgress sweep={sweep} />
      <Text size="xs" c="dimmed" mt={2}>
        {describeCounts(sweep)}
      </Text>
    </>
  );
}

export function SweepsPage(): ReactNode {
  return (
    <WorkList<SweepInfo>
      title="Sweeps"
      list={({ status, ...query }) => client.listSweeps(query)}
      columns={[
        { title: 'Progress', cell: progressOf, width: '25%' },
        { title: 'Points', cell: ({ progress }) => whole(progress.total), numeric: true },
        { title: 'Took', cell: timeTaken, numeric: true },
      ]}
      empty={
        <Empty title="No sweeps yet" command="coneyard sweep sweep.json --wait">
          A sweep solves one template at many parameter values. Drop its file anywhere on this page, or use
          the command line.
        </Empty>
      }
    />
  );
}
