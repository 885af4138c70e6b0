import type { SweepRow } from '@coneyard/models';
import type { EChartsOption, SeriesOption } from 'echarts';
import { parameterValue } from '../formatting/portfolio.js';
import {
  allRows,
  nearest,
  parameterAxis,
  pointTooltip,
  unsolvedMarks,
  valueOf,
  type PlotData,
} from './points.js';
import { axis, frame, RAMP, TICK_DIGITS, type Drawing, type Ink } from './style.js';

/** About the height of the plotted area, from which marks get a size that fits their cells. */
const PLOT_PIXELS = 300;
const MOST_OUTLINED_STEPS = 30;
const MOST_LABELLED_STEPS = 10;

interface Layout extends Pick<EChartsOption, 'xAxis' | 'yAxis'> {
  place: (row: SweepRow) => number[];
  series: SeriesOption;
  markSize: number;
}

/** Two parameters across and up, with the measure as colour. */
function colourMap(data: PlotData, ink: Ink, { place, series, markSize, ...axes }: Layout): Drawing {
  const { plot, measure } = data;
  const cells = plot.points.flatMap((row) => {
    const value = valueOf(row, measure);
    return value === null ? [] : { value: [...place(row), value], index: row.index };
  });
  const values = cells.length > 0 ? cells.map(({ value }) => value[2]) : [0];
  const [min, max] = [Math.min(...values), Math.max(...values)];
  const marks = unsolvedMarks(allRows(plot), place, markSize);
  const base = frame(ink, { hasLegend: marks.length > 0, right: 90 });
  return {
    option: {
      ...base,
      ...axes,
      legend: { ...base.legend, data: marks.map(({ name }) => String(name)) },
      tooltip: pointTooltip(data, ink, 'item'),
      visualMap: {
        type: 'continuous',
        show: cells.length > 0,
        seriesIndex: 0,
        dimension: 2,
        min,
        max,
        text: [measure.show(max, 4), measure.show(min, 4)],
        formatter: (value) => measure.show(Number(value), 4),
        textStyle: { color: ink.text },
        inRange: { color: RAMP },
        right: 0,
        top: 'middle',
        itemWidth: 12,
        itemHeight: 200,
      },
      series: [{ ...series, data: cells } as SeriesOption, ...marks],
    },
  };
}

function digitsToTellApart(values: number[]): number {
  const areApart = (digits: number) =>
    new Set(values.map((value) => value.toPrecision(digits))).size === values.length;
  return [3, 4, 6].find(areApart) ?? TICK_DIGITS;
}

/** The scale on which the values are evenly spaced, with the outer edges of the first and the last cell. */
function evenScale(values: number[]): { type: 'value' | 'log'; min: number; max: number } | undefined {
  for (const [type, to, back] of [
    ['value', Number, Number],
    ['log', Math.log, Math.exp],
  ] as const) {
    const places = values.map((value) => to(value));
    const [first, last] = [places[0], places[places.length - 1]];
    const step = (last - first) / (places.length - 1);
    if (places.every((place, at) => Math.abs(place - first - at * step) <= step / 4))
      return { type, min: back(first - step / 2), max: back(last + step / 2) };
  }
  return undefined;
}

/** Cells stand on an axis of categories. Where those are many and even, a second axis gives round ticks. */
function stepAxes(ink: Ink, name: string, values: number[], position: string): object[] {
  const digits = digitsToTellApart(values);
  const cells = {
    ...axis(ink, name, (value) => parameterValue(name, value, digits)),
    type: 'category',
    data: values,
  };
  const scale = values.length > MOST_LABELLED_STEPS && evenScale(values);
  if (!scale) return [cells];
  const ticks = axis(ink, name, (value) => parameterValue(name, value), { hidesEnds: true });
  return [
    { ...cells, show: false },
    { ...ticks, ...scale, position, splitLine: { show: false } },
  ];
}

/** For a grid. An unsolved point from outside the sample is marked on the nearest cell. */
export function heatMap(data: PlotData, ink: Ink): Drawing {
  const { plot, free } = data;
  const steps = free.map((name) =>
    [...new Set(plot.axes?.find((kept) => kept.name === name)?.values)].sort((a, b) => a - b),
  );
  const [xAxis, yAxis] = free.map((name, side) =>
    stepAxes(ink, name, steps[side], side === 0 ? 'bottom' : 'left'),
  );
  const longest = Math.max(steps[0].length / 2, steps[1].length);
  return colourMap(data, ink, {
    xAxis,
    yAxis,
    place: (row) => free.map((name, side) => nearest(steps[side], row.parameters[name])),
    series: {
      type: 'heatmap',
      progressive: 0,
      itemStyle: longest <= MOST_OUTLINED_STEPS ? { borderColor: ink.paper, borderWidth: 1 } : {},
      emphasis: { itemStyle: { borderColor: ink.strong, borderWidth: 2 } },
    },
    markSize: Math.max(5, Math.min(18, (0.6 * PLOT_PIXELS) / longest)),
  });
}

/** For a list of points, which need not lie on a grid. */
export function scatterMap(data: PlotData, ink: Ink): Drawing {
  const { plot, free } = data;
  const markSize = Math.max(6, Math.min(16, PLOT_PIXELS / Math.sqrt(plot.points.length)));
  return colourMap(data, ink, {
    xAxis: parameterAxis(plot, free[0], ink),
    yAxis: parameterAxis(plot, free[1], ink),
    place: (row) => free.map((name) => row.parameters[name]),
    series: { type: 'scatter', progressive: 0, symbolSize: markSize, itemStyle: { opacity: 1 } },
    markSize,
  });
}
