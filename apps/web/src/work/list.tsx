import { isUnfinished, type JobListQuery } from '@coneyard/client';
import type { Page as ListPage } from '@coneyard/models';
import { Group } from '@mantine/core';
import { Tag } from 'lucide-react';
import type { ReactNode } from 'react';
import { useLive } from '../api/hooks.js';
import { type Work } from '../api/work.js';
import { Choice, SearchBox } from '../components/filters.js';
import { Card, Page } from '../components/layout.js';
import { OutcomeBadge, Pairs, When } from '../components/marks.js';
import { PAGE_SIZE, usePages } from '../components/paging.js';
import { Loaded, NoMatch } from '../components/states.js';
import { Rows, type Column } from '../components/table.js';
import { OUTCOMES, workOutcome, type Outcome } from '../formatting/outcomes.js';
import { titleOf } from '../formatting/text.js';
import { useAddress } from '../routing/address.js';
import { workLink } from '../routing/links.js';
import { PERIODS, startOf } from './periods.js';

const STATES = ['queued', 'running', 'completed', 'failed', 'cancelled'] as const;

interface WorkListProps<Item> {
  title: string;
  list: (query: JobListQuery) => Promise<ListPage<Item>>;
  /** Those that the list can be filtered by. */
  statuses?: Outcome[];
  columns: Column<Item>[];
  empty: ReactNode;
}

const choicesOf = (outcomes: readonly Outcome[]) =>
  outcomes.map((outcome): [string, string] => [outcome, OUTCOMES[outcome].label]);

export function WorkList<Item extends Work>({
  title,
  list,
  statuses,
  columns,
  empty,
}: WorkListProps<Item>): ReactNode {
  const [{ name, label, state, status, hours }, setAddress] = useAddress();
  const [, key, value] = /^([^=]+)=(.*)$/s.exec(label ?? '') ?? [];
  const filter = { name, state, status, label: key ? { [key]: value } : undefined } as JobListQuery;
  const { start: cursor, pager } = usePages<string>([filter, hours]);
  const page = useLive(
    [title, filter, hours, cursor],
    () => list({ ...filter, createdAfter: startOf(hours), cursor, limit: PAGE_SIZE }),
    ({ items }) => items.some(isUnfinished),
  );

  const table = (items: Item[]) => (
    <Rows
      label={title}
      rows={items}
      keyOf={({ id }) => id}
      linkOf={workLink}
      columns={[
        { title: 'Name', cell: titleOf },
        { title: 'Outcome', cell: (work) => <OutcomeBadge outcome={workOutcome(work)} /> },
        ...columns,
        items.some(({ labels }) => Object.keys(labels).length > 0) && {
          title: 'Labels',
          cell: ({ labels }) => Object.keys(labels).length > 0 && <Pairs values={labels} />,
        },
        { title: 'Submitted', cell: ({ createdAt }) => <When time={createdAt} />, numeric: true },
      ]}
    />
  );
  return (
    <Page title={title}>
      <Group gap="xs" align="flex-start">
        <SearchBox label="Search by name" value={name} onChange={(name) => setAddress({ name })} />
        <SearchBox
          label="Label: key=value"
          icon={<Tag size={16} />}
          value={label}
          error={label && !key ? 'Add = and the value' : undefined}
          onChange={(label) => setAddress({ label })}
        />
        <Choice
          label="State"
          value={state}
          choices={[['', 'Any state'], ...choicesOf(STATES)]}
          onChange={(state) => setAddress({ state })}
        />
        {statuses && (
          <Choice
            label="Status"
            value={status}
            choices={[['', 'Any status'], ...choicesOf(statuses)]}
            onChange={(status) => setAddress({ status })}
          />
        )}
        <Choice
          label="Submitted"
          value={hours}
          choices={[['', 'Any time'], ...PERIODS]}
          onChange={(hours) => setAddress({ hours })}
        />
      </Group>
      <Card>
        <Loaded query={page}>
          {({ items, nextCursor }) => (
            <>
              {items.length > 0 ? (
                table(items)
              ) : name || key || state || status || hours || cursor ? (
                <NoMatch />
              ) : (
                empty
              )}
              {pager(nextCursor)}
            </>
          )}
        </Loaded>
      </Card>
    </Page>
  );
}
