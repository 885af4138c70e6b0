import { InputError, quote, type Limits, type ValuesTable } from '@coneyard/models';
import { joinGrids, type Clash } from '../cells/grid.js';

/** Every ticker and column of all the tables. */
export function joinValues(
  tables: ValuesTable[],
  onClash: (clash: Clash<number | string>) => void,
  limits?: Partial<Limits>,
): ValuesTable {
  if (tables.length === 1) return tables[0];
  const grids = tables.map(({ assets, columns, values }) => ({ rows: assets, columns, values }));
  const { rows, columns, values } = joinGrids(grids, onClash, limits);
  const holds = (type: string, j: number) => values.some((row) => typeof row[j] === type);
  const mixed = columns.find((_, j) => holds('number', j) && holds('string', j));
  if (mixed !== undefined)
    throw new InputError(`the column ${quote(mixed)} would hold both numbers and text`);
  return { kind: 'values', assets: rows, columns, values };
}
