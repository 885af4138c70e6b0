import type { IterationList } from '@coneyard/models';
import { figure } from '../formatting/text.js';
import { axis, frame, SERIES_COLOURS, tooltip, type Drawing, type Ink } from './style.js';

const ERRORS = [
  ['Primal residual', 'primalResidual'],
  ['Dual residual', 'dualResidual'],
  ['Gap', 'gap'],
] as const;

export function convergenceChart({ items }: IterationList, ink: Ink): Drawing {
  return {
    option: {
      ...frame(ink, { hasLegend: true }),
      color: SERIES_COLOURS,
      tooltip: tooltip(ink, 'axis', (_, position) => [
        ['Iteration', String(items[position].iteration)],
        ['Objective', figure(items[position].primalObjective)],
        ...ERRORS.map(([name, key]): [string, string] => [name, figure(items[position][key], 2)]),
      ]),
      // By position, since the count starts again if the solver does.
      xAxis: {
        ...axis(ink, 'Iteration', String),
        type: 'category',
        boundaryGap: false,
        data: items.map(({ iteration }) => iteration),
      },
      yAxis: { ...axis(ink, '', (value) => value.toExponential(0).replace('+', '')), type: 'log' },
      // A logarithmic axis has no place for an error of exactly 0.
      series: ERRORS.map(([name, key]) => ({
        name,
        type: 'line',
        symbol: 'circle',
        symbolSize: 5,
        connectNulls: true,
        data: items.map((item) => item[key] || null),
      })),
    },
  };
}
