import type { DatasetInfo } from '@coneyard/models';
import { List, Text } from '@mantine/core';
import { Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { useLive } from '../api/hooks.js';
import { client } from '../api/server.js';
import { AskingAction, Downloads } from '../components/actions.js';
import { Card, Facts, Page } from '../components/layout.js';
import { Tags } from '../components/marks.js';
import { PAGE_SIZE, usePages } from '../components/paging.js';
import { Loaded } from '../components/states.js';
import { Rows } from '../components/table.js';
import { sentence, whole } from '../formatting/text.js';
import { useAddress } from '../routing/address.js';
import { datasetLink } from '../routing/links.js';
import { CONTENT_COLUMNS } from './list.js';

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

function Dataset({ name, version, kind, assets, rows, from, to, emptyCells, notes }: DatasetInfo): ReactNode {
  return (
    <Page
      title={name}
      parent={{ title: 'Datasets', href: '/datasets' }}
      actions={
        <>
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
            Rows: whole(rows),
            From: from,
            To: to,
            'Empty cells': whole(emptyCells),
          }}
        />
        <Tags texts={assets} />
      </Card>
      {notes.length > 0 && (
        <Card title="How the file was read">
          <List size="sm">
            {notes.map((note) => (
              <List.Item key={note}>{sentence(note)}</List.Item>
            ))}
          </List>
        </Card>
      )}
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
