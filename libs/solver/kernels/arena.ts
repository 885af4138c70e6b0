// A bump allocator: memory is given back only by returning to an earlier mark.
import { Ints, Reals } from './arrays';
import { outOfMemory } from './host';

const PAGE_BYTES: f64 = 65536;
/** One page short of 4 GiB, so that no address wraps around. */
const MAX_PAGES: f64 = 65535;
/** Vector loops may read this far past the end of an array. */
const OVERREAD_BYTES: f64 = 64;

let top: usize = (__heap_base + 15) & ~15;
let mostBytes: f64 = MAX_PAGES * PAGE_BYTES;
/** Up to here the memory is both there and allowed. */
let readyBytes: f64 = 0;

export function limitArena(bytes: f64): void {
  readyBytes = 0;
  mostBytes = min(bytes, MAX_PAGES * PAGE_BYTES);
}

export function arenaMark(): usize {
  return top;
}

export function arenaRelease(mark: usize): void {
  top = mark;
}

/** Refuses the problem unless `bytes` more would fit. */
export function requireRoom(bytes: f64): void {
  const total = f64(top) + bytes + OVERREAD_BYTES;
  if (total > mostBytes) outOfMemory(total);
}

function growFor(bytes: f64): void {
  requireRoom(bytes);
  const needed = Math.ceil((f64(top) + bytes + OVERREAD_BYTES) / PAGE_BYTES);
  const held = f64(memory.size());
  if (needed > held) {
    // Growing is slow, and pages cost nothing until they are touched.
    const generous = max(needed, min(Math.floor(mostBytes / PAGE_BYTES), 2 * held));
    if (memory.grow(i32(generous - held)) < 0 && memory.grow(i32(needed - held)) < 0) {
      outOfMemory(needed * PAGE_BYTES);
    }
  }
  readyBytes = min(mostBytes, f64(memory.size()) * PAGE_BYTES) - OVERREAD_BYTES;
}

/** Uninitialised and 16-byte aligned. Sizes are reals because they may exceed 32 bits. */
export function allocate(bytes: f64): usize {
  if (f64(top) + bytes > readyBytes) growFor(bytes);
  const start = top;
  top = (start + usize(i64(bytes)) + 15) & ~15;
  return start;
}

export function newReals(size: i32): Reals {
  return changetype<Reals>(allocate(8 * f64(size)));
}

export function newInts(size: i32): Ints {
  return changetype<Ints>(allocate(4 * f64(size)));
}

export function filledInts(size: i32, value: i32): Ints {
  const ints = newInts(size);
  const four = i32x4.splat(value);
  for (let i = 0; i < size; i += 4) v128.store(changetype<usize>(ints.from(i)), four);
  return ints;
}

export function copiedInts(source: Ints, size: i32): Ints {
  const ints = newInts(size);
  for (let i = 0; i < size; i++) ints[i] = source[i];
  return ints;
}

/** An instance of an unmanaged class, with its fields unset. */
export function newRecord<T>(): T {
  return changetype<T>(allocate(f64(offsetof<T>())));
}
