/** Parameter values by name. */
export type Point = Record<string, number>;

/** `count` values from `from` to `to` inclusive, in equal steps or, with the `log` scale, equal ratios. */
export interface AxisRange {
  from: number;
  to: number;
  count: number;
  scale?: 'linear' | 'log';
}

export type Axis = number[] | AxisRange;

/** A sweep's points: a grid with one axis per name, the last varying fastest, or a list laid out row by row. */
export type PointSet = { names: string[]; count: number } & ({ axes: Axis[] } | { values: number[] });

/** Rounding to this many digits turns 0.30000000000000004 back into the 0.3 that the user meant. */
const SIGNIFICANT_DIGITS = 15;

export function axisLength(axis: Axis): number {
  return Array.isArray(axis) ? axis.length : axis.count;
}

function axisValue(axis: Axis, step: number): number {
  if (Array.isArray(axis)) return axis[step];
  const { from, to, count, scale } = axis;
  const last = count - 1;
  if (step === 0) return from;
  if (step === last) return to;
  const between = (a: number, b: number): number => (a * (last - step) + b * step) / last;
  const value = scale === 'log' ? 10 ** between(Math.log10(from), Math.log10(to)) : between(from, to);
  return Number(value.toPrecision(SIGNIFICANT_DIGITS));
}

export function axisValues(axis: Axis): number[] {
  return Array.from({ length: axisLength(axis) }, (_, step) => axisValue(axis, step));
}

/** The values of one point, in the order of `points.names`. */
export function valuesAt(points: PointSet, index: number): number[] {
  if (!Number.isInteger(index) || index < 0 || index >= points.count) {
    throw new RangeError(`There is no point ${index} in a sweep of ${points.count}`);
  }
  const width = points.names.length;
  if ('values' in points) return points.values.slice(index * width, (index + 1) * width);
  const values = new Array<number>(width);
  for (let k = width - 1, rest = index; k >= 0; k--) {
    const length = axisLength(points.axes[k]);
    values[k] = axisValue(points.axes[k], rest % length);
    rest = Math.floor(rest / length);
  }
  return values;
}

export function namedValues(names: readonly string[], values: ArrayLike<number>): Point {
  const point: Point = {};
  for (let k = 0; k < names.length; k++) point[names[k]] = values[k];
  return point;
}

export function pointAt(points: PointSet, index: number): Point {
  return namedValues(points.names, valuesAt(points, index));
}

/** Parameters are numbers, so a date is the number that its digits spell: 2024-01-31 is 20240131. */
export function dateAsNumber(date: string): number {
  return Number(date.replaceAll('-', ''));
}

export function numberAsDate(value: number): string {
  return String(value).replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3');
}
