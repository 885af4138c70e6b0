import type { Table } from '@coneyard/models';
import { csvHeader, csvLine } from './csv-line.js';

export function tableToCsv({ dates, assets, values }: Table): string {
  return csvHeader(['date', ...assets]) + dates.map((date, row) => csvLine([date, ...values[row]])).join('');
}
