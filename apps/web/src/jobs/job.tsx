import { isUnfinished } from '@coneyard/client';
import type { JobInfo } from '@coneyard/models';
import { Code } from '@mantine/core';
import type { ReactNode } from 'react';
import { useLive, usePart } from '../api/hooks.js';
import { client } from '../api/server.js';
import { Chart } from '../charts/chart.js';
import { convergenceChart } from '../charts/convergence.js';
import { searchChart, type SearchRecords } from '../charts/search.js';
import { Downloads } from '../components/actions.js';
import { Card, Facts, Page, Quiet } from '../components/layout.js';
import { OutcomeBadge } from '../components/marks.js';
import { Loaded } from '../components/states.js';
import { workOutcome } from '../formatting/outcomes.js';
import { figure, percent, plural, titleOf, whole } from '../formatting/text.js';
import { Answer } from '../results/answer.js';
import { offersOf, type Source } from '../results/source.js';
import { WorkActions } from '../work/actions.js';
import { Deliveries } from '../work/deliveries.js';
import { Details } from '../work/details.js';

const HEIGHT = 300;

function Search({ records }: { records: SearchRecords }): ReactNode {
  const { incumbent, bound, gap, nodes, open } = records[records.length - 1];
  return (
    <Card
      title="Search"
      note="No solution can be better than the bound. The search ends when the best one found is close enough to it."
    >
      <Facts
        values={{
          'Best found': incumbent === null ? 'None yet' : figure(incumbent, 8),
          Bound: figure(bound, 8),
          Gap: percent(gap, 3),
          'Nodes searched': whole(nodes),
          'Nodes open': whole(open),
        }}
      />
      <Chart label="Search plot" height={HEIGHT} draw={searchChart} data={{ records }} />
    </Card>
  );
}

function Trace({ job }: { job: JobInfo }): ReactNode {
  const iterations = usePart(job, ['iterations'], () => client.getJobIterations(job.id));
  const log = usePart(job, ['log'], () => client.getJobLog(job.id));
  const nothing = <Quiet>{isUnfinished(job) ? 'Nothing yet.' : 'None was recorded.'}</Quiet>;
  const search = iterations.data?.search ?? [];
  return (
    <>
      {search.length > 0 ? (
        <Search records={search} />
      ) : (
        <Card
          title="Convergence"
          note="Relative errors at each iteration. They fall as a solution nears, and need not if there is none."
        >
          <Loaded query={iterations} height={HEIGHT}>
            {({ items }) =>
              items.length === 0 ? (
                nothing
              ) : (
                <Chart label="Convergence plot" height={HEIGHT} draw={convergenceChart} data={{ items }} />
              )
            }
          </Loaded>
        </Card>
      )}
      <Card title="Log">
        <Loaded query={log}>
          {(text) =>
            text ? (
              <Code block mah={400} tabIndex={0} role="log" aria-label="Log">
                {text}
              </Code>
            ) : (
              nothing
            )
          }
        </Loaded>
      </Card>
    </>
  );
}

function Job({ job }: { job: JobInfo }): ReactNode {
  const { id, size, attempts } = job;
  const source: Source = {
    work: job,
    solve: job,
    name: titleOf(job),
    variableCount: size.variables,
    solution: () => client.getJobSolution(id),
    problem: (format) => client.getJobProblem(id, { format }),
    variables: (query) => client.getJobVariables(id, query),
    constraints: (query) => client.getJobConstraints(id, query),
  };
  const counts = [
    plural(size.variables, 'variable'),
    plural(size.constraints, 'constraint'),
    plural(size.cones, 'cone'),
    plural(size.nonzeros, 'nonzero'),
  ];
  return (
    <Page
      title={titleOf(job)}
      parent={{ title: 'Jobs', href: '/jobs' }}
      badge={<OutcomeBadge outcome={workOutcome(job)} large />}
      actions={
        <>
          <Downloads offers={offersOf(source)} />
          <WorkActions work={job} />
        </>
      }
    >
      <Answer source={source}>{job.startedAt && <Trace job={job} />}</Answer>
      <Deliveries notify={job.notify} of={{ jobId: id }} />
      <Details work={job} more={{ Size: counts.join(', '), Attempts: attempts > 1 && attempts }} />
    </Page>
  );
}

export function JobPage({ id }: { id: string }): ReactNode {
  const job = useLive(['job', id], () => client.getJob(id), isUnfinished);
  return <Loaded query={job}>{(job) => <Job job={job} />}</Loaded>;
}
