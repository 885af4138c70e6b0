import type { SweepPlot, SweepRow } from '@coneyard/models';
import { DEFAULT_THEME } from '@mantine/core';
import type { EChartsOption, ScatterSeriesOption } from 'echarts';
import { ACCOUNT_AXIS } from '../api/work.js';
import { outcomeOf, OUTCOMES, UNSOLVED } from '../formatting/outcomes.js';
import { parameterValue } from '../formatting/portfolio.js';
import type { Measure } from './measures.js';
import { axis, tooltip, type Ink } from './style.js';

/** What a plot of a sweep is drawn from. */
export interface PlotData {
  plot: SweepPlot;
  /** The parameters on the axes. */
  free: string[];
  measure: Measure;
  /** Whether neighbours on the axis differ in nothing else, so that a line between them means something. */
  isJoined: boolean;
}

/** A point as a chart's data. */
export interface Item {
  value: (number | null)[];
  index: number;
}

/** Shapes as well as colours tell the outcomes apart. */
const SYMBOLS = {
  prim_infeas_cer: 'path://M2 0L5 3L8 0L10 2L7 5L10 8L8 10L5 7L2 10L0 8L3 5L0 2Z',
  dual_infeas_cer: 'triangle',
  unknown: 'diamond',
  failed: 'rect',
};
/** More points than this are drawn small. */
export const MOST_SYMBOLS = 120;
const LEAST_LOG_RATIO = 30;

export function allRows({ points, unsolved }: SweepPlot): SweepRow[] {
  return [...points, ...unsolved];
}

export function valueOf(row: SweepRow, { read }: Measure): number | null {
  return row.status === 'optimal' || row.backtest ? (read(row) ?? null) : null;
}

/** A series for each way in which points were not solved. */
export function unsolvedMarks(
  rows: SweepRow[],
  place: (row: SweepRow) => number[],
  symbolSize: number,
): ScatterSeriesOption[] {
  return UNSOLVED.map((outcome) => ({
    type: 'scatter' as const,
    name: OUTCOMES[outcome].label,
    symbol: SYMBOLS[outcome],
    symbolSize,
    z: 5,
    itemStyle: { color: DEFAULT_THEME.colors[OUTCOMES[outcome].colour][6], opacity: 1 },
    data: rows
      .filter((row) => outcomeOf(row) === outcome)
      .map((row) => ({ value: place(row), index: row.index })),
  })).filter(({ data }) => data.length > 0);
}

export type PointName = Pick<SweepRow, 'parameters' | 'account'> & { index?: number };

export function parameterLines(
  { index, parameters, account }: PointName,
  digits?: number,
): [string, string][] {
  if (index === undefined) return [];
  return [
    ['Point', String(index)],
    ...Object.entries(parameters).map(([name, value]): [string, string] =>
      name === ACCOUNT_AXIS && account !== undefined
        ? ['Account', account]
        : [name, parameterValue(name, value, digits)],
    ),
  ];
}

export function pointTooltip(
  { plot, measure }: PlotData,
  ink: Ink,
  trigger: 'item' | 'axis',
): EChartsOption['tooltip'] {
  const rows = new Map(allRows(plot).map((row) => [row.index, row]));
  return tooltip<Item>(ink, trigger, ({ index }) => {
    const row = rows.get(index) as SweepRow;
    const isSolved = row.status === 'optimal' || row.backtest;
    return [
      ...parameterLines(row),
      isSolved
        ? [measure.title, measure.show(measure.read(row))]
        : ['Outcome', OUTCOMES[outcomeOf(row)].label],
    ];
  });
}

/** Whether the values lie more evenly on a logarithmic scale than on a plain one. */
export function looksLogarithmic(values: number[]): boolean {
  const sorted = [...new Set(values)].sort((a, b) => a - b);
  const [least, most] = [sorted[0], sorted[sorted.length - 1]];
  if (sorted.length < 3 || !(least > 0 && most / least >= LEAST_LOG_RATIO)) return false;
  const middle = sorted[(sorted.length - 1) >> 1];
  const offCentre = (scale: (value: number) => number) =>
    Math.abs((scale(middle) - scale(least)) / (scale(most) - scale(least)) - 0.5);
  return offCentre(Math.log) < offCentre(Number);
}

const isRound = (value: number) => Number(value.toPrecision(3)) === value;

/** It spans the whole of a grid's axis from the start, so that it holds still while the points arrive. */
export function parameterAxis(
  plot: SweepPlot,
  name: string,
  ink: Ink,
  margin = 0,
): { type: 'log' | 'value' } {
  const values =
    plot.axes?.find((kept) => kept.name === name)?.values ?? plot.points.map((row) => row.parameters[name]);
  const [min, max] = [Math.min(...values), Math.max(...values)];
  return {
    ...axis(ink, name, (value) => parameterValue(name, value), {
      margin,
      hidesEnds: ![min, max].every(isRound),
    }),
    ...(min < max && { min, max }),
    type: looksLogarithmic(values) ? 'log' : 'value',
  };
}

export function nearest(values: number[], target: number): number {
  return values.reduce(
    (best, value, at) => (Math.abs(value - target) < Math.abs(values[best] - target) ? at : best),
    0,
  );
}
