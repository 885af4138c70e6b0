import type { DatasetTable } from '@coneyard/models';
import { csvHeader, csvLine } from './csv-line.js';

export function tableToCsv(table: DatasetTable): string {
  if (table.kind !== 'values') {
    const { dates, assets, values } = table;
    return (
      csvHeader(['date', ...assets]) + dates.map((date, row) => csvLine([date, ...values[row]])).join('')
    );
  }
  const { assets, columns, values } = table;
  const text =
    csvLine([columns.includes('ticker') ? '' : 'ticker', ...columns]) +
    assets.map((asset, row) => csvLine([asset, ...values[row]])).join('');
  // As in `csvHeader`, but here any line may hold names.
  return /\P{ASCII}/u.test(text) ? `\ufeff${text}` : text;
}
