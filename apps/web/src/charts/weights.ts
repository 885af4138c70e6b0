import type { LineSeriesOption } from 'echarts';
import { LEAST_WEIGHT } from '../formatting/portfolio.js';
import { weight } from '../formatting/text.js';
import {
  asPercent,
  axis,
  dateAxis,
  frame,
  SERIES_COLOURS,
  tooltip,
  type Drawing,
  type Ink,
} from './style.js';

/** One portfolio of many, at its place across the chart. */
export interface Column {
  x: number;
  weights: Record<string, number>;
  /** The first lines of its tooltip. */
  heading: [string, string][];
  index?: number;
}

export interface WeightsData {
  /** In the order of `x`. */
  columns: Column[];
  /** The risk that `x` stands for. Without it, `x` is a time. */
  riskName?: string;
}

const REST_COLOUR = '#adb5bd';

/** The assets that get a band of their own, by their greatest weight, and the rest. */
export function bandsOf(columns: Column[]): { name: string; colour: string; tickers: string[] }[] {
  const peaks = new Map<string, number>();
  for (const { weights } of columns)
    for (const [ticker, share] of Object.entries(weights))
      peaks.set(ticker, Math.max(peaks.get(ticker) ?? 0, Math.abs(share)));
  const held = [...peaks].filter(([, peak]) => peak >= LEAST_WEIGHT);
  const rest = held
    .toSorted((a, b) => b[1] - a[1])
    .slice(SERIES_COLOURS.length)
    .map(([ticker]) => ticker);
  // In the dataset's order, so that an asset tends to keep its colour from night to night.
  const bands = held
    .filter(([ticker]) => !rest.includes(ticker))
    .map(([ticker], place) => ({ name: ticker, colour: SERIES_COLOURS[place], tickers: [ticker] }));
  return rest.length > 0
    ? [...bands, { name: `${rest.length} more`, colour: REST_COLOUR, tickers: rest }]
    : bands;
}

export function weightsChart({ columns, riskName }: WeightsData, ink: Ink): Drawing {
  const bands = bandsOf(columns);
  const sum = ({ weights }: Column, tickers: string[], part: (share: number) => number) =>
    tickers.reduce((total, ticker) => total + part(weights[ticker] ?? 0), 0);
  const [min, max] = [columns[0].x, columns[columns.length - 1].x];
  const hasWidth = max - min > 1e-6 * Math.abs(riskName ? max : 1);
  // Long positions stack upwards and short ones downwards, so an asset that changes sides needs two series.
  const series = [Math.max, Math.min].flatMap((side) =>
    bands.flatMap(({ name, colour, tickers }): LineSeriesOption[] => {
      const data = columns.map((column) => [column.x, sum(column, tickers, (share) => side(share, 0))]);
      if (data.every(([, share]) => Math.abs(share) < LEAST_WEIGHT)) return [];
      const look = {
        color: colour,
        symbol: hasWidth ? 'none' : 'circle',
        lineStyle: { width: 0 },
        areaStyle: { opacity: 0.9 },
        emphasis: { disabled: true },
        ...(!riskName && { step: 'end' as const }),
      };
      return [{ type: 'line', name, stack: side.name, stackStrategy: 'all', data, ...look }];
    }),
  );
  const tallest = Math.max(
    ...columns.map((column) => sum(column, Object.keys(column.weights), (share) => Math.max(share, 0))),
  );
  const nearest = (x: number) => columns.toSorted((a, b) => Math.abs(a.x - x) - Math.abs(b.x - x))[0];
  return {
    option: {
      ...frame(ink),
      tooltip: tooltip(ink, 'axis', (_, position) => {
        const held = bands
          .map(({ name, tickers }) => ({ name, share: sum(columns[position], tickers, Number) }))
          .filter(({ share }) => Math.abs(share) >= LEAST_WEIGHT)
          .sort((a, b) => b.share - a.share);
        return [
          ...columns[position].heading,
          ...held.map(({ name, share }): [string, string] => [name, weight(share)]),
        ];
      }),
      xAxis: riskName
        ? {
            ...axis(ink, riskName, asPercent, { hidesEnds: hasWidth }),
            type: 'value',
            ...(hasWidth && { min, max }),
          }
        : dateAxis(ink),
      // A fully invested portfolio ends at 100%, whatever the solver's last digits add up to.
      yAxis: {
        ...axis(ink, 'Weight', asPercent),
        type: 'value',
        ...(Math.abs(tallest - 1) < 1e-3 && { max: 1 }),
      },
      series,
    },
    pointAt: (x) => nearest(x).index,
  };
}
