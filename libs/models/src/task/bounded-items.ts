import { InputError } from '../input-error.js';
import { crossedBounds } from '../problem/parse-problem.js';
import type { Bounds, Problem } from '../problem/problem.js';
import { quote } from '../validation.js';
import { finite, indexOf, indicesOf, sliceOf } from './arguments.js';
import { BOUND_KEYS, boundsOfKey, type BoundKey } from './bound-keys.js';

/** A Task's variables or its constraints: their bounds and names. */
export class BoundedItems {
  private readonly lower: Bounds = [];
  private readonly upper: Bounds = [];
  private readonly names = new Map<number, string>();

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

  bound(indices: number[], key: BoundKey, lower = NaN, upper = NaN): void {
    if (!BOUND_KEYS.includes(key)) {
      throw new InputError(`expected one of ${BOUND_KEYS.join(', ')}, got ${quote(key)}`, { field: 'key' });
    }
    if (key === 'fx' && !Number.isNaN(upper) && lower !== upper) {
      throw new InputError(`a fixed bound needs equal values, got ${lower} and ${upper}`, { field: 'upper' });
    }
    const [low, high] = boundsOfKey(key, lower, upper);
    if (finite(low ?? 0, 'lower') > finite(high ?? 0, 'upper') && low !== null && high !== null) {
      throw new InputError(crossedBounds(`${this.kind} ${indices[0]}`, low, high));
    }
    for (const index of indices) {
      this.lower[index] = low;
      this.upper[index] = high;
    }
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
}
