import { figure, percent } from '../formatting/text.js';
import {
  asPercent,
  axis,
  dateAxis,
  frame,
  TICK_DIGITS,
  timeOf,
  tooltip,
  type Drawing,
  type Ink,
} from './style.js';

export interface History {
  dates: string[];
  series: { name: string; colour: string; values: (number | null)[] }[];
  /** The title of the upright axis. */
  title: string;
  /** Shares that are shaded down from 0, as a drawdown is. */
  isLoss?: boolean;
}

/** How far each value lies below the highest before it, starting from `peak`. */
export function drawdownsOf(values: number[], peak: number): number[] {
  return values.map((value) => value / (peak = Math.max(peak, value)) - 1);
}

/** Lines over time. */
export function historyChart({ dates, series, title, isLoss }: History, ink: Ink): Drawing {
  const times = dates.map(timeOf);
  return {
    option: {
      ...frame(ink),
      // Fixed, so that plots above each other share their dates.
      grid: { left: 64, right: 16, top: 12, bottom: 24 },
      tooltip: tooltip(ink, 'axis', (_, position) => [
        ['Date', dates[position]],
        ...series.map(({ name, values }): [string, string] => [
          name,
          isLoss ? percent(values[position]) : figure(values[position], 5),
        ]),
      ]),
      xAxis: dateAxis(ink),
      yAxis: {
        ...axis(ink, title, isLoss ? asPercent : (value) => figure(value, TICK_DIGITS)),
        type: 'value',
        scale: !isLoss,
        splitNumber: isLoss ? 3 : 5,
      },
      series: series.map(({ colour, values }, place) => ({
        type: 'line',
        color: colour,
        symbol: dates.length > 1 ? 'none' : 'circle',
        lineStyle: { width: isLoss || series.length > 2 ? 1.25 : 2 },
        emphasis: { disabled: true },
        ...(isLoss && place === 0 && { areaStyle: { opacity: 0.2 } }),
        data: values.map((value, at) => [times[at], value]),
      })),
    },
  };
}
