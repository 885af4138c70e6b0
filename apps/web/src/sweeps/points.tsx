import type { RowsQuery } from '@coneyard/client';
import type { SweepInfo, SweepRow } from '@coneyard/models';
import { Button, Group, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { usePart } from '../api/hooks.js';
import { client } from '../api/server.js';
import { ACCOUNT_AXIS } from '../api/work.js';
import type { Measure } from '../charts/measures.js';
import { Choice } from '../components/filters.js';
import { Card } from '../components/layout.js';
import { OutcomeBadge } from '../components/marks.js';
import { usePages } from '../components/paging.js';
import { Loaded, NoMatch } from '../components/states.js';
import { Rows, type Column } from '../components/table.js';
import { outcomeOf, OUTCOMES } from '../formatting/outcomes.js';
import { parameterValue } from '../formatting/portfolio.js';
import { whole } from '../formatting/text.js';
import { useAddress } from '../routing/address.js';
import { pointLink } from '../routing/links.js';
import { countsOf } from './progress.js';

const LIMIT = 15;
const SHOWN_MEASURES = 3;

function filterOf(shown?: string): RowsQuery {
  if (shown === 'unsolved') return { unsolved: true };
  return shown === 'failed' ? { state: 'failed' } : { status: shown as RowsQuery['status'] };
}

/** One row more than a page, which is the start of the next. */
async function readPage(id: string, query: RowsQuery): Promise<SweepRow[]> {
  const rows = [];
  for await (const row of client.sweepRows(id, { ...query, limit: LIMIT + 1 })) rows.push(row);
  return rows;
}

function GoToPoint({ sweep }: { sweep: SweepInfo }): ReactNode {
  const last = sweep.progress.total - 1;
  return (
    <form action={(form) => navigate(pointLink(sweep, Number(form.get('index'))))}>
      <Group gap={4} wrap="nowrap">
        <TextInput
          name="index"
          type="number"
          min={0}
          max={last}
          required
          aria-label="Index of a point"
          placeholder={`0 to ${whole(last)}`}
          w={140}
        />
        <Button type="submit" variant="default">
          Open
        </Button>
      </Group>
    </form>
  );
}

const reasonOf = ({ error, infeasibility }: SweepRow) => error ?? infeasibility?.message;

export function Points({ sweep, measures }: { sweep: SweepInfo; measures: Measure[] }): ReactNode {
  const [{ points: shown }, setAddress] = useAddress();
  const { start: from, pager } = usePages<number>([shown]);
  const page = usePart(sweep, ['points', shown, from], () =>
    readPage(sweep.id, { ...filterOf(shown), from }),
  );
  const outcomes = countsOf(sweep).map(([outcome, count]): [string, string] => [
    outcome,
    `${OUTCOMES[outcome].label} (${whole(count)})`,
  ]);
  const columns: Column<SweepRow>[] = [
    {
      title: sweep.parameters.includes(ACCOUNT_AXIS) ? 'Account' : 'Point',
      cell: ({ index, account }) => account ?? `Point ${index}`,
    },
    { title: 'Outcome', cell: (row) => <OutcomeBadge outcome={outcomeOf(row)} /> },
    ...sweep.parameters
      .filter((name) => name !== ACCOUNT_AXIS)
      .map((name) => ({
        title: name,
        cell: (row: SweepRow) => parameterValue(name, row.parameters[name], 5),
        numeric: true,
      })),
    ...measures.slice(0, SHOWN_MEASURES).map(({ title, read, show }) => ({
      title,
      cell: (row: SweepRow) => show(read(row)),
      numeric: true,
    })),
  ];
  return (
    <Card
      title="Points"
      controls={
        <>
          <Choice
            label="Points to show"
            value={shown}
            choices={[['', 'All'], ['unsolved', 'Not optimal'], ...outcomes]}
            onChange={(points) => setAddress({ points })}
          />
          <GoToPoint sweep={sweep} />
        </>
      }
    >
      <Loaded query={page}>
        {(rows) => (
          <>
            {rows.length === 0 ? (
              <NoMatch />
            ) : (
              <Rows
                label="Points"
                rows={rows.slice(0, LIMIT)}
                keyOf={({ index }) => index}
                linkOf={({ index }) => pointLink(sweep, index)}
                columns={[...columns, rows.some(reasonOf) && { title: 'Reason', cell: reasonOf }]}
              />
            )}
            {pager(rows.at(LIMIT)?.index)}
          </>
        )}
      </Loaded>
    </Card>
  );
}
