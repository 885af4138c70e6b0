import type { PortfolioResult } from '@coneyard/models';
import type { ReactNode } from 'react';
import { useFixed } from '../api/hooks.js';
import { Card, Quiet } from '../components/layout.js';
import { PagedRows } from '../components/paging.js';
import { Loaded } from '../components/states.js';
import { Rows } from '../components/table.js';
import { figure, signed, weight } from '../formatting/text.js';
import { weightChanges } from '../results/trade-list.js';
import type { Answer } from './answers.js';

const SHOWN = 10;
/** Values that agree so closely differ only by the solver's tolerance. */
const LEAST_RELATIVE_CHANGE = 1e-6;

function Swing({ share }: { share: number }): ReactNode {
  const colour = `var(--mantine-color-${share > 0 ? 'teal' : 'red'}-6)`;
  const place = { marginLeft: `${50 + 50 * Math.min(share, 0)}%`, width: `${50 * Math.abs(share)}%` };
  return (
    <div aria-hidden style={{ ...place, minWidth: 2, height: 8, borderRadius: 2, background: colour }} />
  );
}

export function WeightChanges({ before, after }: Record<'before' | 'after', PortfolioResult>): ReactNode {
  const changes = weightChanges(before, after);
  const largest = Math.abs(changes[0]?.after - changes[0]?.before);
  return (
    <Card title="Largest changes of weight">
      {changes.length === 0 ? (
        <Quiet>No weight has changed.</Quiet>
      ) : (
        <PagedRows
          label="Changes of weight"
          compact
          pageSize={SHOWN}
          rows={changes}
          keyOf={({ ticker }) => ticker}
          columns={[
            { title: 'Asset', cell: ({ ticker }) => ticker },
            { title: 'Before', cell: ({ before }) => weight(before), numeric: true },
            { title: 'After', cell: ({ after }) => weight(after), numeric: true },
            {
              title: 'Change',
              cell: ({ before, after }) => <b>{signed(after - before, weight)}</b>,
              numeric: true,
            },
            {
              title: 'Against the largest',
              cell: ({ before, after }) => <Swing share={(after - before) / largest} />,
              width: '30%',
              wideOnly: true,
            },
          ]}
        />
      )}
    </Card>
  );
}

async function readValueChanges(before: Answer, after: Answer) {
  const [{ x: earlier }, { x: later }] = await Promise.all([before.solution(), after.solution()]);
  if (!earlier || earlier.length !== later?.length) return null;
  const size = (index: number) => Math.abs(later[index] - earlier[index]);
  const changed = [...later.keys()].filter(
    (index) => size(index) > LEAST_RELATIVE_CHANGE * (1 + Math.abs(later[index])),
  );
  const largest = changed.sort((a, b) => size(b) - size(a)).slice(0, SHOWN);
  return Promise.all(
    largest.map(async (index) => {
      const [{ name }] = (await after.variables(index)).items;
      return { index, name: name || `x[${index}]`, before: earlier[index], after: later[index] };
    }),
  );
}

/** For problems that are not portfolios. `scope` tells this pair of solutions from any other. */
export function ValueChanges({
  before,
  after,
  scope,
}: Record<'before' | 'after', Answer> & { scope: unknown[] }): ReactNode {
  const query = useFixed(['value changes', ...scope], () => readValueChanges(before, after));
  return (
    <Card title="Largest changes of value" note="Variables are matched by their position.">
      <Loaded query={query}>
        {(changes) =>
          changes?.length ? (
            <Rows
              label="Changes of value"
              compact
              rows={changes}
              keyOf={({ index }) => index}
              columns={[
                { title: 'Variable', cell: ({ name }) => name },
                { title: 'Before', cell: ({ before }) => figure(before, 6), numeric: true },
                { title: 'After', cell: ({ after }) => figure(after, 6), numeric: true },
                {
                  title: 'Change',
                  cell: ({ before, after }) => <b>{signed(after - before, (size) => figure(size, 4))}</b>,
                  numeric: true,
                },
              ]}
            />
          ) : (
            <Quiet>
              {changes ? 'No value has changed.' : 'The two solutions do not have the same variables.'}
            </Quiet>
          )
        }
      </Loaded>
    </Card>
  );
}
