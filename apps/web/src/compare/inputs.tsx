import type { ReactNode } from 'react';
import { useFixed } from '../api/hooks.js';
import { readRequestOf } from '../api/requests.js';
import { referenceOf, type Work } from '../api/work.js';
import { Card, Quiet } from '../components/layout.js';
import { PagedRows } from '../components/paging.js';
import { Loaded } from '../components/states.js';
import { fieldName, leavesOf } from '../forms/paths.js';

async function readInputs(work: Work): Promise<Map<string, string>> {
  const { name, labels, notify, priority, ...inputs } = await readRequestOf(referenceOf(work));
  return new Map(
    Array.from(leavesOf(inputs), ([path, value]) => [
      fieldName(path).replace(/^portfolio\./, ''),
      String(value),
    ]),
  );
}

async function readDifferences(...pair: Work[]) {
  const [before, after] = await Promise.all(pair.map(readInputs));
  return [...new Set([...after.keys(), ...before.keys()])]
    .filter((field) => before.get(field) !== after.get(field))
    .map((field) => ({ field, before: before.get(field), after: after.get(field) }));
}

/** Where two requests differ. */
export function InputChanges({ before, after }: Record<'before' | 'after', Work>): ReactNode {
  const query = useFixed(['input changes', before.id, after.id], () => readDifferences(before, after));
  return (
    <Card title="What was asked differently">
      <Loaded query={query} height={40}>
        {(rows) =>
          rows.length === 0 ? (
            <Quiet>Nothing: the two requests are the same.</Quiet>
          ) : (
            <PagedRows
              label="Changes of input"
              compact
              pageSize={10}
              rows={rows}
              keyOf={({ field }) => field}
              columns={[
                { title: 'Field', cell: ({ field }) => field },
                { title: 'Before', cell: ({ before = 'Not set' }) => before },
                { title: 'After', cell: ({ after = 'Not set' }) => after },
              ]}
            />
          )
        }
      </Loaded>
    </Card>
  );
}
