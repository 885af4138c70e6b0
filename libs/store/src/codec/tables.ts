import { historyOfTable, type DatasetContent, type DatasetTable } from '@coneyard/models';
import { packJson, packWithArrays, unpackJson, type Packed } from './packed.js';

/** A series of fewer cells is stored as JSON, which is then as quick to read. */
const LEAST_BINARY_CELLS = 2 ** 16;

/** `unpackJson` gives a long series as its History, which is what a portfolio needs. */
export function packTable(table: DatasetTable): Packed {
  const isLong = table.kind !== 'values' && table.dates.length * table.assets.length >= LEAST_BINARY_CELLS;
  return isLong ? packWithArrays(historyOfTable(table)) : packJson(table);
}

export function unpackTable(packed: Packed): DatasetTable {
  const stored = unpackJson<DatasetContent['table']>(packed);
  if (!('cells' in stored)) return stored;
  const { cells, ...head } = stored;
  const rowAt = (row: number) => cells.values.subarray(row * cells.columns, (row + 1) * cells.columns);
  const values = head.dates.map((_, row) =>
    Array.from(rowAt(row), (cell) => (Number.isNaN(cell) ? null : cell)),
  );
  return { ...head, values };
}
