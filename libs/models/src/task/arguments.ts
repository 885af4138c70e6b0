import { InputError } from '../input-error.js';
import { outOfRange, quote, requireLength } from '../validation.js';

/** Checks of a Task method's arguments. `field` is the argument's name. Lists are copied, so callers may reuse theirs. */

export function finite(value: number, field: string): number {
  if (!Number.isFinite(value))
    throw new InputError(`expected a finite number, got ${quote(value)}`, { field });
  return value;
}

export function wholeNumber(value: number, field: string): number {
  if (!Number.isInteger(value) || value < 0) {
    throw new InputError(`expected a whole number from 0, got ${quote(value)}`, { field });
  }
  return value;
}

export function indexOf(kind: string, size: number, index: number, field: string): number {
  if (wholeNumber(index, field) >= size) throw new InputError(outOfRange(index, size, kind), { field });
  return index;
}

function copy(list: ArrayLike<number>, field: string): number[] {
  if (typeof list?.length !== 'number')
    throw new InputError(`expected a list, got ${quote(list)}`, { field });
  return Array.from(list);
}

export function indicesOf(kind: string, size: number, list: ArrayLike<number>, field: string): number[] {
  const indices = copy(list, field);
  const bad = indices.findIndex((index) => !(Number.isInteger(index) && index >= 0 && index < size));
  if (bad >= 0) indexOf(kind, size, indices[bad], `${field}[${bad}]`);
  return indices;
}

/** Finite numbers; with `length`, one per index of an accompanying list. */
export function finiteList(list: ArrayLike<number>, field: string, length?: number): number[] {
  const values = copy(list, field);
  if (length !== undefined) requireLength(values, length, 'index', field);
  const bad = values.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) finite(values[bad], `${field}[${bad}]`);
  return values;
}

/** The indices from `first` up to but not including `last`. */
export function sliceOf(kind: string, size: number, first: number, last: number): number[] {
  if (wholeNumber(first, 'first') > wholeNumber(last, 'last')) {
    throw new InputError(`${first} is beyond last, ${last}`, { field: 'first' });
  }
  if (last > first) indexOf(kind, size, last - 1, 'last');
  return Array.from({ length: last - first }, (_, k) => first + k);
}

/** Ranges of positions in a list of `size` entries. */
export function piecesOf(
  size: number,
  starts: ArrayLike<number>,
  ends: ArrayLike<number>,
): [number, number][] {
  const from = indicesOf('position', size + 1, starts, 'starts');
  const to = indicesOf('position', size + 1, ends, 'ends');
  requireLength(to, from.length, 'start', 'ends');
  const bad = from.findIndex((start, k) => start > to[k]);
  if (bad >= 0)
    throw new InputError(`${from[bad]} is beyond its end, ${to[bad]}`, { field: `starts[${bad}]` });
  return from.map((start, k) => [start, to[k]]);
}

/** For each of `count` items its index once those in `removed` are gone, or -1 if it is one of them. */
export function renumbering(count: number, removed: number[]): number[] {
  const gone = new Set(removed);
  let next = 0;
  return Array.from({ length: count }, (_, index) => (gone.has(index) ? -1 : next++));
}

export function renumberedKeys<T>(items: Map<number, T>, places: number[]): Map<number, T> {
  return new Map(
    [...items].filter(([index]) => places[index] >= 0).map(([index, item]) => [places[index], item]),
  );
}
