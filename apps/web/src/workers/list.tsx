import type { ReactNode } from 'react';
import { Bar, When } from '../components/marks.js';
import { NamedList } from '../components/named-list.js';
import { PagedRows } from '../components/paging.js';
import { Empty } from '../components/states.js';
import { whole } from '../formatting/text.js';
import { useWorkers } from './warning.js';

export function WorkersPage(): ReactNode {
  return (
    <NamedList
      title="Workers"
      query={useWorkers()}
      searchLabel="Search by host"
      textOf={({ host, id }) => `${host} ${id}`}
      empty={
        <Empty title="No worker is running" command="coneyard worker">
          Work is accepted and kept, and starts when a worker does.
        </Empty>
      }
    >
      {(workers) => (
        <PagedRows
          label="Workers"
          rows={workers}
          keyOf={({ id }) => id}
          columns={[
            { title: 'Host', cell: ({ host, id }) => <span title={id}>{host}</span> },
            { title: 'Busy threads', cell: ({ busy, threads }) => `${busy} of ${threads}`, numeric: true },
            {
              title: 'Load',
              cell: ({ busy, threads }) => <Bar share={busy / threads} />,
              width: '20%',
              wideOnly: true,
            },
            {
              title: 'Memory',
              cell: ({ memoryBytes }) => `${whole(Math.round(memoryBytes / 1e6))} MB`,
              numeric: true,
            },
            { title: 'Version', cell: ({ version }) => version, numeric: true },
            { title: 'Started', cell: ({ startedAt }) => <When time={startedAt} />, numeric: true },
            { title: 'Last heard from', cell: ({ seenAt }) => <When time={seenAt} />, numeric: true },
          ]}
        />
      )}
    </NamedList>
  );
}
