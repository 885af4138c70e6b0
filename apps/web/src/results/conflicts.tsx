import type { Conflict } from '@coneyard/models';
import type { ReactNode } from 'react';
import { Card, Quiet } from '../components/layout.js';
import { Bar } from '../components/marks.js';
import { PagedRows } from '../components/paging.js';
import { figure } from '../formatting/text.js';

function whatOf({ kind, side }: Conflict): string {
  return kind === 'cone' ? 'Cone' : `${side === 'lower' ? 'Lower' : 'Upper'} bound of a ${kind}`;
}

export function Conflicts({ conflicts }: { conflicts: Conflict[] }): ReactNode {
  return (
    <Card
      title="Conflicting constraints"
      note="These cannot hold together. Those with the largest part in the proof come first, and are the ones to loosen."
    >
      {conflicts.length === 0 ? (
        <Quiet>The proof singles out none. Download the Result for its multipliers.</Quiet>
      ) : (
        <PagedRows
          label="Conflicting constraints"
          compact
          rows={conflicts}
          keyOf={({ kind, index }) => `${kind} ${index}`}
          columns={[
            { title: 'Name', cell: ({ name }) => name },
            { title: 'What', cell: whatOf },
            { title: 'Part in the proof', cell: ({ weight }) => figure(weight, 3), numeric: true },
            {
              title: 'Against the largest',
              cell: ({ weight }) => <Bar share={weight} colour="orange" />,
              width: '30%',
              wideOnly: true,
            },
          ]}
        />
      )}
    </Card>
  );
}
