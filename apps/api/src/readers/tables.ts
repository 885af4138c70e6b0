import { createHash } from 'node:crypto';
import { readTable, tableToCsv } from '@coneyard/formats';
import type { Limits, TableOptions } from '@coneyard/models';
import type { NewDatasetVersion } from '@coneyard/store';
import { packJson, storable, unpackJson } from '@coneyard/store/codec';

export function readDataset(
  { bytes, options }: { bytes: Uint8Array; options: TableOptions },
  limits: Limits,
): NewDatasetVersion {
  const { table, notes } = readTable(bytes, options, limits);
  const { kind, assets, dates, values } = table;
  return {
    summary: {
      kind,
      assets,
      rows: dates.length,
      from: dates[0],
      to: dates[dates.length - 1],
      emptyCells: values.reduce((count, row) => count + row.filter((value) => value === null).length, 0),
      notes: notes.map((note) => storable(note)),
    },
    hash: createHash('sha256').update(JSON.stringify(table)).digest('hex'),
    table: packJson(table),
  };
}

export function datasetText({ table }: { table: Uint8Array }): Uint8Array {
  return Buffer.from(tableToCsv(unpackJson(table)));
}
