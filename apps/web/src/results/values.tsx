import type { NamedValuesQuery } from '@coneyard/client';
import { useState, type ReactNode } from 'react';
import { usePart } from '../api/hooks.js';
import { Choice, SearchBox } from '../components/filters.js';
import { Card, Quiet } from '../components/layout.js';
import { usePages } from '../components/paging.js';
import { Loaded, NoMatch } from '../components/states.js';
import { Rows } from '../components/table.js';
import { figure } from '../formatting/text.js';
import type { Source } from './source.js';

const LIMIT = 15;
const INCUMBENT = {
  title: 'Best solution found',
  note: 'It meets every constraint, but a better one may exist.',
};
const HEADINGS: Record<string, { title: string; note?: string }> = {
  optimal: { title: 'Solution' },
  dual_infeas_cer: {
    title: 'Direction without end',
    note: 'A bound on one of the variables that move most may be missing.',
  },
  unknown: { title: 'Best iterate', note: 'This is not a solution: it may break constraints.' },
};

export function Values({ source, isFeasible }: { source: Source; isFeasible: boolean }): ReactNode {
  const { work, name, solve } = source;
  const [part, setPart] = useState('variables');
  const [sort, setSort] = useState(solve.status === 'dual_infeas_cer' ? 'magnitude' : 'index');
  const [search, setSearch] = useState('');
  const { start: offset = 0, pager } = usePages<number>([part, sort, search]);
  const query = { search: search.trim() || undefined, sort, offset, limit: LIMIT } as NamedValuesQuery;
  const values = usePart(work, [name, part, query], () =>
    part === 'variables' ? source.variables(query) : source.constraints(query),
  );
  return (
    <Card
      {...(isFeasible && solve.status === 'unknown' ? INCUMBENT : HEADINGS[solve.status ?? 'unknown'])}
      controls={
        <>
          <SearchBox label="Name or index" value={search} onChange={setSearch} />
          <Choice
            label="Part"
            value={part}
            onChange={setPart}
            choices={[
              ['variables', 'Variables'],
              ['constraints', 'Constraints'],
            ]}
          />
          <Choice
            label="Order"
            value={sort}
            onChange={setSort}
            choices={[
              ['index', 'In order'],
              ['magnitude', 'Largest first'],
            ]}
          />
        </>
      }
    >
      <Loaded query={values}>
        {({ items, total }) => {
          if (total === 0) return search ? <NoMatch /> : <Quiet>The problem has no linear {part}.</Quiet>;
          return (
            <>
              <Rows
                label="Values by name"
                rows={items}
                keyOf={({ index }) => index}
                columns={[
                  {
                    title: 'Name',
                    cell: ({ name, index }) => name || `${part === 'variables' ? 'x' : 'row'}[${index}]`,
                  },
                  { title: 'Value', cell: ({ value }) => <b>{figure(value)}</b>, numeric: true },
                  { title: 'Lower bound', cell: ({ lower }) => figure(lower), numeric: true },
                  { title: 'Upper bound', cell: ({ upper }) => figure(upper), numeric: true },
                  items.some(({ dual }) => dual !== null) && {
                    title: 'Dual',
                    cell: ({ dual }) => figure(dual),
                    numeric: true,
                  },
                ]}
              />
              {pager(offset + LIMIT < total ? offset + LIMIT : null)}
            </>
          );
        }}
      </Loaded>
    </Card>
  );
}
