export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** The largest magnitude in v[begin, end). */
export function largest(v: Float64Array, begin = 0, end: number = v.length): number {
  let most = 0;
  for (let i = begin; i < end; i++) most = Math.max(most, Math.abs(v[i]));
  return most;
}

export function areEqual<T extends Int32Array | Float64Array>(a: T, b: T): boolean {
  const bytes = (v: T): Uint8Array => new Uint8Array(v.buffer, v.byteOffset, v.byteLength);
  return Buffer.compare(bytes(a), bytes(b)) === 0;
}

/** factor * v[begin, end) as a plain array, with no negative zeros. */
export function toList(v: Float64Array, factor: number, begin: number, end: number): number[] {
  const list: number[] = [];
  for (let i = begin; i < end; i++) list.push(factor * v[i] + 0);
  return list;
}
