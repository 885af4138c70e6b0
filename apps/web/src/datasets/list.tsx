import { allItems } from '@coneyard/client';
import type { DatasetInfo } from '@coneyard/models';
import type { ReactNode } from 'react';
import { useLive } from '../api/hooks.js';
import { client } from '../api/server.js';
import { When } from '../components/marks.js';
import { NamedList } from '../components/named-list.js';
import { PagedRows } from '../components/paging.js';
import { Empty } from '../components/states.js';
import type { Column } from '../components/table.js';
import { whole } from '../formatting/text.js';
import { datasetLink } from '../routing/links.js';

export const CONTENT_COLUMNS: Column<DatasetInfo>[] = [
  { title: 'Holds', cell: ({ kind }) => kind },
  { title: 'Dates', cell: ({ from, to }) => `${from} to ${to}` },
  { title: 'Assets', cell: ({ assets }) => whole(assets.length), numeric: true },
  { title: 'Rows', cell: ({ rows }) => whole(rows), numeric: true },
  { title: 'Uploaded', cell: ({ createdAt }) => <When time={createdAt} />, numeric: true },
];

export function DatasetsPage(): ReactNode {
  return (
    <NamedList
      title="Datasets"
      query={useLive(['datasets'], () => allItems((cursor) => client.listDatasets({ cursor, limit: 1000 })))}
      searchLabel="Name or ticker"
      textOf={({ name, assets }) => [name, ...assets].join('\n')}
      empty={
        <Empty title="No datasets yet" command="coneyard dataset upload prices prices.csv">
          A dataset is a CSV file with a column of dates and a column of prices for each asset. Drop one
          anywhere on this page.
        </Empty>
      }
    >
      {(datasets) => (
        <PagedRows
          label="Datasets"
          rows={datasets}
          keyOf={({ name }) => name}
          linkOf={({ name }) => datasetLink(name)}
          columns={[
            { title: 'Name', cell: ({ name }) => name },
            { title: 'Version', cell: ({ version }) => version },
            ...CONTENT_COLUMNS,
          ]}
        />
      )}
    </NamedList>
  );
}
