import type { DatasetInfo } from '@coneyard/models';
import { Text } from '@mantine/core';
import { ChartPie, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { useLive } from '../api/hooks.js';
import { client } from '../api/server.js';
import { AskingAction, Downloads, LinkAction } from '../components/actions.js';
import { Card, Facts, Folded, Notes, Page } from '../components/layout.js';
import { Tags } from '../components/marks.js';
import { PAGE_SIZE, usePages } from '../components/paging.js';
import { Loaded } from '../components/states.js';
import { Rows } from '../components/table.js';
import { inDialogTerms } from '../formatting/table-options.js';
import { whole } from '../formatting/text.js';
import { useAddress } from '../routing/address.js';
import { datasetLink, newPortfolioLink } from '../routing/links.js';
import { CONTENT_COLUMNS } from './list.js';
import { Preview } from './preview.js';

const MOST_NAMES = 60;

function Versions({ name }: { name: string }): ReactNode {
  const { start: cursor, pager } = usePages<string>(name);
  const versions = useLive(['versions', name, cursor], () =>
    client.listDatasetVersions(name, { cursor, limit: PAGE_SIZE }),
  );
  return (
    <Card title="Versions" note="A run takes the newest, unless its portfolio names one.">
      <Loaded query={versions}>
        {({ items, nextCursor }) => (
          <>
            <Rows
              label="Versions"
              rows={items}
              keyOf={({ version }) => version}
              linkOf={({ version }) => datasetLink(name, version)}
              columns={[
                { title: 'Version', cell: ({ version }) => `Version ${version}` },
                ...CONTENT_COLUMNS,
              ]}
            />
            {pager(nextCursor)}
          </>
        )}
      </Loaded>
    </Card>
  );
}

function Dataset(dataset: DatasetInfo): ReactNode {
  const { name, version, kind, assets, columns, rows, from, to, emptyCells, notes } = dataset;
  const names = columns ?? assets;
  const tags = <Tags texts={names} />;
  return (
    <Page
      title={name}
      parent={{ title: 'Datasets', href: '/datasets' }}
      actions={
        <>
          {kind !== 'values' && (
            <LinkAction
              primary
              label="Build a portfolio"
              icon={<ChartPie size={16} />}
              href={newPortfolioLink(name)}
            />
          )}
          <Downloads
            offers={[
              {
                label: 'CSV',
                fileName: `${name}.csv`,
                read: () => client.getDatasetContent(name, { version }),
              },
            ]}
          />
          <AskingAction
            label="Delete"
            icon={<Trash2 size={16} />}
            question="Delete this dataset?"
            danger
            run={() => client.deleteDataset(name).then(() => navigate('/datasets'))}
          >
            <Text size="sm">All its versions are deleted. Results that were made from them stay.</Text>
          </AskingAction>
        </>
      }
    >
      <Card>
        <Facts
          large
          values={{
            Version: version,
            Holds: kind,
            Assets: whole(assets.length),
            Columns: columns && whole(columns.length),
            Rows: !columns && whole(rows),
            From: from || null,
            To: to || null,
            'Empty cells': whole(emptyCells),
          }}
        />
        {names.length > MOST_NAMES ? (
          <Folded title={columns ? 'Show the columns' : 'Show the tickers'}>{tags}</Folded>
        ) : (
          tags
        )}
      </Card>
      <Notes title="How the file was read" notes={notes.map((note) => inDialogTerms(note).text)} />
      <Preview dataset={dataset} />
      <Versions name={name} />
    </Page>
  );
}

export function DatasetPage(): ReactNode {
  const [{ name = '', version }] = useAddress();
  const dataset = useLive(['dataset', name, version], () =>
    client.getDataset(name, { version: Number(version) || undefined }),
  );
  return <Loaded query={dataset}>{(info) => <Dataset {...info} />}</Loaded>;
}
