import type { EChartsOption } from 'echarts';
import { percent } from '../formatting/text.js';

export interface Drawing {
  option: EChartsOption;
  /** The index of the point that a click anywhere at this x stands for. */
  pointAt?: (x: number) => number | undefined;
}

export const INKS = {
  light: {
    text: '#5c6577',
    strong: '#1f2430',
    line: '#e9ebf1',
    paper: '#ffffff',
    accent: '#4263eb',
    faint: '#c3c9d6',
  },
  dark: {
    text: '#a0a8ba',
    strong: '#dde1ea',
    line: '#2b303d',
    paper: '#191c25',
    accent: '#91a7ff',
    faint: '#4d5568',
  },
};
export type Ink = (typeof INKS)['light'];

export const SERIES_COLOURS = [
  '#4c6ef5',
  '#12b886',
  '#fab005',
  '#e64980',
  '#22b8cf',
  '#845ef7',
  '#fd7e14',
  '#82c91e',
  '#a9714b',
  '#f7a8c8',
];
/** Lightness rises evenly, so it reads the same in grey and with any colour vision. */
export const RAMP = ['#2f3a8f', '#2b6cb0', '#2a9db8', '#5cc8a8', '#d3efa8'];

/** What every chart starts from. */
export function frame(ink: Ink, { hasLegend = false, right = 16 } = {}): EChartsOption {
  return {
    animation: false,
    useUTC: true,
    textStyle: { fontFamily: getComputedStyle(document.body).fontFamily, color: ink.text },
    grid: {
      left: 4,
      right,
      top: hasLegend ? 40 : 12,
      bottom: 4,
      outerBoundsMode: 'same',
      outerBoundsContain: 'all',
    },
    legend: {
      show: hasLegend,
      type: 'scroll',
      top: 0,
      itemWidth: 10,
      itemHeight: 10,
      textStyle: { color: ink.text },
      pageTextStyle: { color: ink.text },
      pageIconColor: ink.text,
      pageIconInactiveColor: ink.faint,
      inactiveColor: ink.faint,
    },
  };
}

/** `hidesEnds` is for an axis that ends where its data do, which is seldom at a round number. */
export function axis(
  ink: Ink,
  name: string,
  formatter: (value: number) => string,
  { margin = 0, hidesEnds = false } = {},
): object {
  return {
    name,
    nameLocation: 'middle',
    nameGap: 30 + margin,
    nameTextStyle: { color: ink.text },
    axisLabel: {
      color: ink.text,
      hideOverlap: true,
      ...(hidesEnds && { showMinLabel: false, showMaxLabel: false }),
      margin: 8 + margin,
      formatter: (value: number | string) => formatter(Number(value)),
    },
    axisLine: { show: false, onZero: false },
    axisTick: { show: false },
    splitLine: { lineStyle: { color: ink.line } },
  };
}

/** Enough digits to tell an axis's ticks apart, and few enough to hide rounding. */
export const TICK_DIGITS = 10;

export function asPercent(value: number): string {
  return percent(value, TICK_DIGITS);
}

/** A dataset's date, which may have a time of day but has no zone, as a place on a `dateAxis`. */
export function timeOf(date: string): number {
  return Date.parse(/^[\d-]+[T ][\d:.]+$/.test(date) ? `${date.replace(' ', 'T')}Z` : date);
}

export function dateAxis(ink: Ink): { type: 'time' } {
  const look = {
    axisLabel: { color: ink.text, hideOverlap: true },
    axisLine: { show: false },
    axisTick: { show: false },
  };
  return { ...look, type: 'time' };
}

type TipLines = [label: string, value: string][];

/** A tooltip made of elements, not of HTML, so that users' names stay text. `linesOf` gets what is hovered. */
export function tooltip<Item>(
  ink: Ink,
  trigger: 'item' | 'axis',
  linesOf: (item: Item, position: number) => TipLines,
): EChartsOption['tooltip'] {
  return {
    trigger,
    confine: true,
    transitionDuration: 0,
    backgroundColor: ink.paper,
    borderColor: ink.faint,
    textStyle: { color: ink.strong },
    formatter(hovered) {
      const [{ data, dataIndex }] = [hovered].flat();
      const tip = Object.assign(document.createElement('div'), { className: 'chart-tip' });
      for (const textContent of linesOf(data as Item, dataIndex).flat())
        tip.append(Object.assign(document.createElement('span'), { textContent }));
      return tip;
    },
  };
}
