import { InputError, type Limits, type Table } from '@coneyard/models';
import { joinGrids, type Clash } from '../cells/grid.js';

/** Every date and asset of all the tables. */
export function joinSeries(
  tables: Table[],
  onClash: (clash: Clash<number>) => void,
  limits?: Partial<Limits>,
): Table {
  if (tables.length === 1) return tables[0];
  if (new Set(tables.map(({ dates }) => dates[0].includes('T'))).size > 1) {
    throw new InputError('rows with a time of day cannot be joined to daily rows');
  }
  const grids = tables.map(({ dates, assets, values }) => ({ rows: dates, columns: assets, values }));
  const { rows, columns, values } = joinGrids(grids, onClash, limits);
  const order = [...rows.keys()].sort((a, b) => (rows[a] < rows[b] ? -1 : 1));
  return {
    kind: tables[0].kind,
    dates: order.map((k) => rows[k]),
    assets: columns,
    values: order.map((k) => values[k]),
  };
}
