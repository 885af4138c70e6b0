export interface SparseVector {
  index: Int32Array;
  values: Float64Array;
}

/** lower <= a'x <= upper */
export interface LinearRow extends SparseVector {
  lower: number;
  upper: number;
  /** Its number among the program's constraints, or ABSENT. */
  id: number;
  /** The last solve at whose end it was active. */
  lastActive: number;
}

export const ABSENT = -1;

export function dotWith({ index, values }: SparseVector, x: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < index.length; k++) sum += values[k] * x[index[k]];
  return sum;
}

/** A list of sparse vectors in three flat arrays, built a vector at a time. */
export class PackedVectors {
  count = 0;
  start: Int32Array = new Int32Array(64);
  index: Int32Array = new Int32Array(256);
  values: Float64Array = new Float64Array(256);
  private end = 0;

  get entries(): number {
    return this.end;
  }

  push(index: number, value: number): void {
    if (this.end === this.index.length) {
      this.index = grown(this.index, 2 * this.end);
      this.values = grown(this.values, 2 * this.end);
    }
    this.index[this.end] = index;
    this.values[this.end++] = value;
  }

  /** Ends the vector that the latest pushes made. */
  close(): void {
    if (this.count + 1 === this.start.length) this.start = grown(this.start, 2 * this.start.length);
    this.start[++this.count] = this.end;
  }

  truncate(count: number): void {
    this.count = count;
    this.end = this.start[count];
  }

  dot(vector: number, x: Float64Array): number {
    const { start, index, values } = this;
    let sum = 0;
    for (let k = start[vector], end = start[vector + 1]; k < end; k++) sum += values[k] * x[index[k]];
    return sum;
  }

  /** out += weight * vector */
  addTo(vector: number, weight: number, out: Float64Array): void {
    const { start, index, values } = this;
    for (let k = start[vector], end = start[vector + 1]; k < end; k++) out[index[k]] += weight * values[k];
  }

  /** Becomes the transpose of `vectors`, whose indices are below `size`. They are numbered from `first`. */
  transposeOf(vectors: readonly SparseVector[], size: number, first = 0): this {
    if (this.start.length < size + 2) this.start = new Int32Array(size + 2);
    const start = this.start.fill(0);
    for (const { index } of vectors) for (let k = 0; k < index.length; k++) start[index[k] + 2]++;
    for (let j = 0; j < size; j++) start[j + 2] += start[j + 1];
    this.count = size;
    this.end = start[size + 1];
    if (this.index.length < this.end) {
      this.index = new Int32Array(2 * this.end);
      this.values = new Float64Array(2 * this.end);
    }
    for (let i = 0; i < vectors.length; i++) {
      const { index, values } = vectors[i];
      for (let k = 0; k < index.length; k++) {
        const place = start[index[k] + 1]++;
        this.index[place] = first + i;
        this.values[place] = values[k];
      }
    }
    return this;
  }
}

export function grown<List extends Int32Array | Float64Array>(list: List, length: number): List {
  const larger = new (list.constructor as new (length: number) => List)(length);
  larger.set(list);
  return larger;
}
