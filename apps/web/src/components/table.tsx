import { Button, Group, Table } from '@mantine/core';
import { ChevronLeft, ChevronRight } from 'lucide-react';
import type { MouseEvent, ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { Quiet, To } from './layout.js';
import './table.css';

export interface Column<Row> {
  title: string;
  cell: (row: Row) => ReactNode;
  numeric?: boolean;
  width?: number | string;
  /** Left out where the table is narrow, since it repeats another column or adds little. */
  wideOnly?: boolean;
}

export interface RowsProps<Row> {
  label: string;
  rows: Row[];
  columns: (Column<Row> | false | undefined)[];
  keyOf: (row: Row) => string | number;
  /** Makes the first cell a link, and the whole row its target for a mouse. */
  linkOf?: (row: Row) => string | undefined;
  /** It fits a phone as it is. In any other table that narrow, each row becomes a block of labelled values. */
  compact?: boolean;
}

function follow(href: string, { target }: MouseEvent): void {
  const isOtherGesture = (target as Element).closest('a, button') || getSelection()?.toString();
  if (!isOtherGesture) navigate(href);
}

export function Rows<Row>({
  label,
  rows,
  columns: given,
  keyOf,
  linkOf,
  compact,
}: RowsProps<Row>): ReactNode {
  const columns = given.filter((column) => !!column);
  return (
    <div
      role="group"
      aria-label={label}
      tabIndex={0}
      className="rows mantine-focus-auto"
      data-stacks={!compact || undefined}
    >
      <Table aria-label={label} highlightOnHover={Boolean(linkOf)} verticalSpacing={8}>
        <Table.Thead>
          <Table.Tr>
            {columns.map(({ title, numeric, width, wideOnly }, place) => (
              <Table.Th
                key={place}
                data-numeric={numeric || undefined}
                data-wide-only={wideOnly}
                w={width}
                c="dimmed"
                fz="xs"
                fw={600}
              >
                {title}
              </Table.Th>
            ))}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {rows.map((row) => {
            const href = linkOf?.(row);
            return (
              <Table.Tr
                key={keyOf(row)}
                onClick={href ? (event) => follow(href, event) : undefined}
                style={href ? { cursor: 'pointer' } : undefined}
              >
                {columns.map(({ title, cell, numeric, wideOnly }, place) => (
                  <Table.Td
                    key={place}
                    data-title={title}
                    data-numeric={numeric || undefined}
                    data-wide-only={wideOnly}
                  >
                    {href && place === 0 ? <To href={href}>{cell(row)}</To> : cell(row)}
                  </Table.Td>
                ))}
              </Table.Tr>
            );
          })}
        </Table.Tbody>
      </Table>
    </div>
  );
}

interface PagerProps {
  back?: (() => void) | false;
  forward?: (() => void) | false;
  children?: ReactNode;
}

export function Pager({ back, forward, children }: PagerProps): ReactNode {
  if (!back && !forward) return null;
  return (
    <Group justify="flex-end" gap="xs">
      <Quiet>{children}</Quiet>
      <Button
        variant="default"
        size="xs"
        leftSection={<ChevronLeft size={14} />}
        disabled={!back}
        onClick={back || undefined}
      >
        Previous
      </Button>
      <Button
        variant="default"
        size="xs"
        rightSection={<ChevronRight size={14} />}
        disabled={!forward}
        onClick={forward || undefined}
      >
        Next
      </Button>
    </Group>
  );
}
