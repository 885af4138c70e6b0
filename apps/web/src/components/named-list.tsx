import { Group } from '@mantine/core';
import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useAddress } from '../routing/address.js';
import { includesText, SearchBox } from './filters.js';
import { Card, Page } from './layout.js';
import { Loaded, NoMatch } from './states.js';

interface NamedListProps<Item> {
  title: string;
  query: UseQueryResult<Item[]>;
  searchLabel: string;
  textOf: (item: Item) => string;
  empty: ReactNode;
  actions?: ReactNode;
  children: (items: Item[]) => ReactNode;
}

/** A page for a list that is short enough to be read whole and searched here. */
export function NamedList<Item>({
  title,
  query,
  searchLabel,
  textOf,
  empty,
  actions,
  children,
}: NamedListProps<Item>): ReactNode {
  const [{ search }, setAddress] = useAddress();
  return (
    <Page title={title} actions={actions}>
      <Group>
        <SearchBox label={searchLabel} value={search} onChange={(search) => setAddress({ search })} />
      </Group>
      <Card>
        <Loaded query={query}>
          {(items) => {
            const found = items.filter((item) => includesText(textOf(item), search));
            return items.length === 0 ? empty : found.length === 0 ? <NoMatch /> : children(found);
          }}
        </Loaded>
      </Card>
    </Page>
  );
}
