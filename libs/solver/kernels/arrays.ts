// Bare pointers that index like arrays: no header, no length, no bounds checks.

@unmanaged
@final
export class Reals {
  @inline
  @operator('[]')
  get(i: i32): f64 {
    return load<f64>(this.address(i));
  }

  @inline
  @operator('[]=')
  set(i: i32, value: f64): void {
    store<f64>(this.address(i), value);
  }

  /** Entries i and i + 1. */
  @inline
  pair(i: i32): v128 {
    return v128.load(this.address(i));
  }

  @inline
  setPair(i: i32, value: v128): void {
    v128.store(this.address(i), value);
  }

  /** Entries i and j. */
  @inline
  gather(i: i32, j: i32): v128 {
    return v128.load64_lane(this.address(j), v128.load64_zero(this.address(i)), 1);
  }

  /** Entry i in both lanes. */
  @inline
  twice(i: i32): v128 {
    return v128.load64_splat(this.address(i));
  }

  @inline
  from(i: i32): Reals {
    return changetype<Reals>(this.address(i));
  }

  @inline
  address(i: i32): usize {
    return changetype<usize>(this) + (usize(i) << 3);
  }
}

/** Two interleaved vectors, one in each SIMD lane. */
@unmanaged
@final
export class Pairs {
  @inline
  @operator('[]')
  get(i: i32): v128 {
    return v128.load(changetype<usize>(this) + (usize(i) << 4));
  }

  @inline
  @operator('[]=')
  set(i: i32, value: v128): void {
    v128.store(changetype<usize>(this) + (usize(i) << 4), value);
  }

  @inline
  from(i: i32): Pairs {
    return changetype<Pairs>(changetype<usize>(this) + (usize(i) << 4));
  }
}

@unmanaged
@final
export class Ints {
  @inline
  @operator('[]')
  get(i: i32): i32 {
    return load<i32>(changetype<usize>(this) + (usize(i) << 2));
  }

  @inline
  @operator('[]=')
  set(i: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + (usize(i) << 2), value);
  }

  @inline
  from(i: i32): Ints {
    return changetype<Ints>(changetype<usize>(this) + (usize(i) << 2));
  }

  /** Returns entry i, then adds one to it. */
  @inline
  take(i: i32): i32 {
    const value = this[i];
    this[i] = value + 1;
    return value;
  }
}

export const NONE: i32 = -1;

/** In the build for relaxed SIMD, one instruction with one rounding. */
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return ASC_FEATURE_RELAXED_SIMD ? f64x2.relaxed_madd(a, b, sum) : f64x2.add(sum, f64x2.mul(a, b));
}

export function subtractProduct(sum: v128, a: v128, b: v128): v128 {
  return ASC_FEATURE_RELAXED_SIMD ? f64x2.relaxed_nmadd(a, b, sum) : f64x2.sub(sum, f64x2.mul(a, b));
}

export function sumOfLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Turns counts[0..size) into the start of each run, and puts the total in counts[size]. */
export function countsToStarts(counts: Ints, size: i32): i32 {
  let total = 0;
  for (let i = 0; i < size; i++) {
    const count = counts[i];
    counts[i] = total;
    total += count;
  }
  counts[size] = total;
  return total;
}
