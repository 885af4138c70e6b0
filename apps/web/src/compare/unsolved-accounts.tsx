import type { SweepInfo, SweepRow } from '@coneyard/models';
import type { ReactNode } from 'react';
import { usePart } from '../api/hooks.js';
import { client } from '../api/server.js';
import { Card } from '../components/layout.js';
import { OutcomeBadge } from '../components/marks.js';
import { PagedRows } from '../components/paging.js';
import { explain, outcomeOf } from '../formatting/outcomes.js';
import { sentence } from '../formatting/text.js';
import { pointLink } from '../routing/links.js';

const MOST_ROWS = 1000;

async function readUnsolved({ id }: SweepInfo): Promise<SweepRow[]> {
  const rows = [];
  for await (const row of client.sweepRows(id, { unsolved: true, limit: MOST_ROWS })) rows.push(row);
  return rows;
}

export function UnsolvedAccounts({ sweep }: { sweep: SweepInfo }): ReactNode {
  const { data: rows = [] } = usePart(sweep, ['unsolved accounts'], () => readUnsolved(sweep));
  if (rows.length === 0) return null;
  return (
    <Card title="Accounts that were not solved" note="The trade list has nothing for them.">
      <PagedRows
        label="Accounts that were not solved"
        pageSize={5}
        rows={rows}
        keyOf={({ index }) => index}
        linkOf={({ index }) => pointLink(sweep, index)}
        columns={[
          { title: 'Account', cell: ({ account }) => account },
          { title: 'Outcome', cell: (row) => <OutcomeBadge outcome={outcomeOf(row)} /> },
          {
            title: 'Reason',
            cell: (row) => (row.infeasibility ? sentence(row.infeasibility.message) : explain(row)),
          },
        ]}
      />
    </Card>
  );
}
