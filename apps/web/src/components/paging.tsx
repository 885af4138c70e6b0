import { useState, type ReactNode } from 'react';
import { Pager, Rows, type RowsProps } from './table.js';

export const PAGE_SIZE = 25;

/** Steps through pages that each name the start of the next. Another `filter` returns to the first. */
export function usePages<Start>(filter: unknown): {
  start?: Start;
  pager: (next?: Start | null) => ReactNode;
} {
  const scope = JSON.stringify(filter);
  const [trail, setTrail] = useState({ scope, starts: [] as Start[] });
  if (trail.scope !== scope) setTrail({ scope, starts: [] });
  const starts = trail.scope === scope ? trail.starts : [];
  const start = starts.at(-1);
  return {
    start,
    pager: (next) => (
      <Pager
        back={starts.length > 0 && (() => setTrail({ scope, starts: starts.slice(0, -1) }))}
        forward={next != null && (() => next !== start && setTrail({ scope, starts: [...starts, next] }))}
      >
        Page {starts.length + 1}
      </Pager>
    ),
  };
}

/** For rows that are all at hand. */
export function PagedRows<Row>({
  rows,
  pageSize = PAGE_SIZE,
  ...table
}: RowsProps<Row> & { pageSize?: number }): ReactNode {
  // The page stays as rows arrive, and returns to the first if too few are left for it.
  const [resets, setResets] = useState(0);
  const { start = 0, pager } = usePages<number>(resets);
  if (start > 0 && start >= rows.length) setResets(resets + 1);
  const end = start + pageSize;
  return (
    <>
      <Rows {...table} rows={rows.slice(start, end)} />
      {pager(end < rows.length ? end : null)}
    </>
  );
}
