import { formatSeconds } from '@coneyard/client';
import type { IterationList } from '@coneyard/models';
import { figure, percent, whole } from '../formatting/text.js';
import { axis, frame, SERIES_COLOURS, TICK_DIGITS, tooltip, type Drawing, type Ink } from './style.js';

export type SearchRecords = NonNullable<IterationList['search']>;

const LINES = [
  ['Best found', 'incumbent'],
  ['Bound', 'bound'],
] as const;

/** The best integer solution so far and the bound on any better one, closing in on each other. */
export function searchChart({ records }: { records: SearchRecords }, ink: Ink): Drawing {
  return {
    option: {
      ...frame(ink, { hasLegend: true }),
      color: SERIES_COLOURS,
      tooltip: tooltip(ink, 'axis', (_, position) => [
        ['After', formatSeconds(records[position].seconds)],
        ...LINES.map(([name, key]): [string, string] => [name, figure(records[position][key])]),
        ['Gap', percent(records[position].gap, 3)],
        ['Nodes', whole(records[position].nodes)],
      ]),
      xAxis: { ...axis(ink, 'Seconds', (value) => figure(value)), type: 'value' },
      yAxis: { ...axis(ink, 'Objective', (value) => figure(value, TICK_DIGITS)), type: 'value', scale: true },
      series: LINES.map(([name, key]) => ({
        name,
        type: 'line',
        step: 'end',
        symbol: 'circle',
        symbolSize: 5,
        data: records.map((record) => [record.seconds, record[key]]),
      })),
    },
  };
}
