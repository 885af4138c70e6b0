import { InputError } from '../input-error.js';
import { areCrossed } from '../problem/crossed-bounds.js';
import { crossedBounds } from '../problem/parse-problem.js';
import type { Bounds, Problem } from '../problem/problem.js';
import { quote, requireLength } from '../validation.js';
import { finite, indexOf, indicesOf, renumberedKeys, sliceOf } from './arguments.js';
import { BOUND_KEYS, boundsOfKey, keyOfBounds, type BoundKey } from './bound-keys.js';

/** A Task's variables or its constraints: their bounds and names. */
export class BoundedItems {
  private lower: Bounds = [];
  private upper: Bounds = [];
  private names = new Map<number, string>();

  /** `initialBound` is both bounds of a new item. */
  constructor(
    private readonly kind: 'variable' | 'constraint',
    private readonly initialBound: number | null,
  ) {}

  get count(): number {
    return this.lower.length;
  }

  append(count: number): void {
    for (let k = 0; k < count; k++) {
      this.lower.push(this.initialBound);
      this.upper.push(this.initialBound);
    }
  }

  index(index: number): number {
    return indexOf(this.kind, this.count, index, this.kind);
  }

  indices(list: ArrayLike<number>, field = `${this.kind}s`): number[] {
    return indicesOf(this.kind, this.count, list, field);
  }

  slice(first: number, last: number): number[] {
    return sliceOf(this.kind, this.count, first, last);
  }

  bound(indices: number[], key: BoundKey, lower?: number, upper?: number): void {
    const interval = this.interval(indices[0], key, lower, upper);
    for (const index of indices) [this.lower[index], this.upper[index]] = interval;
  }

  boundEach(
    indices: number[],
    keys: ArrayLike<BoundKey>,
    lower: ArrayLike<number>,
    upper: ArrayLike<number>,
  ): void {
    for (const [field, list] of Object.entries({ keys, lower, upper }))
      requireLength(list ?? [], indices.length, this.kind, field);
    const intervals = indices.map((index, k) => this.interval(index, keys[k], lower[k], upper[k]));
    indices.forEach((index, k) => ([this.lower[index], this.upper[index]] = intervals[k]));
  }

  boundOf(index: number): [key: BoundKey, lower: number, upper: number] {
    const [lower, upper] = [this.lower[this.index(index)], this.upper[index]];
    return [keyOfBounds(lower, upper), lower ?? -Infinity, upper ?? Infinity];
  }

  nameOf(index: number): string {
    return this.names.get(this.index(index)) ?? '';
  }

  /** Drops the items whose new index is -1. */
  renumber(places: number[]): void {
    [this.lower, this.upper] = [this.lower, this.upper].map((side) =>
      side.filter((_, index) => places[index] >= 0),
    );
    this.names = renumberedKeys(this.names, places);
  }

  name(index: number, name: string): void {
    this.names.set(this.index(index), name);
  }

  snapshot(): Problem['variables'] {
    return {
      count: this.count,
      lower: [...this.lower],
      upper: [...this.upper],
      ...(this.names.size > 0 && { names: this.lower.map((_, index) => this.names.get(index) ?? '') }),
    };
  }

  private interval(index: number, key: BoundKey, lower = NaN, upper = NaN): [number | null, number | null] {
    if (!BOUND_KEYS.includes(key)) {
      throw new InputError(`expected one of ${BOUND_KEYS.join(', ')}, got ${quote(key)}`, { field: 'key' });
    }
    if (key === 'fx' && !Number.isNaN(upper) && lower !== upper) {
      throw new InputError(`a fixed bound needs equal values, got ${lower} and ${upper}`, { field: 'upper' });
    }
    const [low, high] = boundsOfKey(key, lower, upper);
    if (areCrossed(finite(low ?? 0, 'lower'), finite(high ?? 0, 'upper')) && low !== null && high !== null) {
      throw new InputError(crossedBounds(`${this.kind} ${index}`, low, high));
    }
    return [low, high];
  }
}
