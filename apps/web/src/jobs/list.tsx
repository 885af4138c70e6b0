import { formatSeconds } from '@coneyard/client';
import type { JobInfo } from '@coneyard/models';
import type { ReactNode } from 'react';
import { client } from '../api/server.js';
import { Empty } from '../components/states.js';
import { figure, whole } from '../formatting/text.js';
import { WorkList } from '../work/list.js';

export function JobsPage(): ReactNode {
  return (
    <WorkList<JobInfo>
      title="Jobs"
      list={(query) => client.listJobs(query)}
      statuses={['optimal', 'prim_infeas_cer', 'dual_infeas_cer', 'unknown']}
      columns={[
        {
          title: 'Objective',
          cell: (job) => figure(job.status === 'optimal' ? job.primalObjective : null),
          numeric: true,
        },
        { title: 'Variables', cell: ({ size }) => whole(size.variables), numeric: true },
        {
          title: 'Solve time',
          cell: ({ solveSeconds }) => solveSeconds !== null && formatSeconds(solveSeconds),
          numeric: true,
        },
      ]}
      empty={
        <Empty title="No jobs yet" command="coneyard submit model.mps --wait">
          A job is one problem. Drop its file anywhere on this page, or use the command line.
        </Empty>
      }
    />
  );
}
