import type { DatasetInfo } from '@coneyard/models';
import type { ReactNode } from 'react';
import { useDatasets } from '../api/lists.js';
import { When } from '../components/marks.js';
import { NamedList } from '../components/named-list.js';
import { PagedRows } from '../components/paging.js';
import { Empty } from '../components/states.js';
import type { Column } from '../components/table.js';
import { plural, whole } from '../formatting/text.js';
import { datasetLink } from '../routing/links.js';

const columnsText = (columns: string[]) =>
  columns.length > 4 ? plural(columns.length, 'column') : columns.join(', ');

export const CONTENT_COLUMNS: Column<DatasetInfo>[] = [
  { title: 'Holds', cell: ({ kind }) => kind },
  { title: 'Covers', cell: ({ from, to, columns }) => (columns ? columnsText(columns) : `${from} to ${to}`) },
  { title: 'Assets', cell: ({ assets }) => whole(assets.length), numeric: true },
  { title: 'Rows', cell: ({ rows }) => whole(rows), numeric: true },
  { title: 'Uploaded', cell: ({ createdAt }) => <When time={createdAt} />, numeric: true },
];

export function DatasetsPage(): ReactNode {
  return (
    <NamedList
      title="Datasets"
      query={useDatasets()}
      searchLabel="Name or ticker"
      textOf={({ name, assets }) => [name, ...assets].join('\n')}
      empty={
        <Empty title="No datasets yet" command="coneyard dataset upload prices prices.csv">
          A dataset is a table of prices or returns by date, or of holdings, forecasts or sectors by ticker.
          Drop a CSV, Excel or Parquet file anywhere on this page.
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
