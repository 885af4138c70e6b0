import { printable } from '@coneyard/models';
import type { ClientFlags } from './connect.js';

type Cell = string | number | null | undefined;

/** Prints the value as a line of JSON with --json, and otherwise as text for people. */
export function print<Value>({ json }: ClientFlags, value: Value, text: (value: Value) => string): void {
  console.log(json ? JSON.stringify(value) : text(value));
}

export function table(rows: Cell[][]): string {
  const cells = rows.map((row) => row.map((cell) => printable(String(cell ?? ''))));
  const widths = cells[0].map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  const line = (row: string[]) => row.map((cell, column) => cell.padEnd(widths[column])).join('  ');
  return cells.map((row) => line(row).trimEnd()).join('\n');
}

/** A line for each fact that has a value. */
export function facts(values: Record<string, Cell>): string {
  return table(Object.entries(values).filter(([, value]) => value != null && value !== ''));
}

/** A row for each item under the columns' titles. */
export function listing<Item>(
  items: Item[],
  none: string,
  columns: Record<string, (item: Item) => Cell>,
): string {
  if (items.length === 0) return none;
  const cells = Object.values(columns);
  return table([Object.keys(columns), ...items.map((item) => cells.map((cell) => cell(item)))]);
}

/** Such as "2026-01-31 18:00:00 UTC+01:00", in this machine's time zone unless another is given. */
export function clockTime(time: string | null | undefined, timeZone?: string): string | undefined {
  if (!time) return undefined;
  const date = new Date(time);
  const offset = /GMT(.*)$/.exec(date.toLocaleString('en', { timeZone, timeZoneName: 'longOffset' }))?.[1];
  // Swedish writes dates in ISO order.
  return `${date.toLocaleString('sv-SE', { timeZone })} UTC${offset === '+00:00' ? '' : offset}`;
}
