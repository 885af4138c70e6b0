// A typed array with a buffer of its own costs a call to the system's allocator and work for the garbage
// collector, which for a small problem outweighs the arithmetic. So short ones are cut from shared slabs.

const SLAB_BYTES = 64 * 1024;
const LONGEST_SHARED = SLAB_BYTES / 8;

let slab = new ArrayBuffer(SLAB_BYTES);
let used = 0;

/** The offset in `slab`, which this may replace, of bytes that nothing has used. */
function claim(bytes: number): number {
  if (used + bytes > SLAB_BYTES) {
    slab = new ArrayBuffer(SLAB_BYTES);
    used = 0;
  }
  const offset = used;
  used += (bytes + 7) & ~7;
  return offset;
}

/** Filled with zeros. */
export function newReals(length: number): Float64Array {
  if (8 * length > LONGEST_SHARED) return new Float64Array(length);
  const offset = claim(8 * length);
  return new Float64Array(slab, offset, length);
}

/** Filled with zeros. */
export function newInts(length: number): Int32Array {
  if (4 * length > LONGEST_SHARED) return new Int32Array(length);
  const offset = claim(4 * length);
  return new Int32Array(slab, offset, length);
}

export function copyOfReals(source: ArrayLike<number>): Float64Array {
  const copy = newReals(source.length);
  copy.set(source);
  return copy;
}

export function copyOfInts(source: ArrayLike<number>): Int32Array {
  const copy = newInts(source.length);
  copy.set(source);
  return copy;
}
