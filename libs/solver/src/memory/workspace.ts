import { InputError } from '@coneyard/models';
import type { Kernels } from '../generated/kernels.js';
import { compiledKernels } from './compile.js';
import { Team } from './team.js';

const FIRST_PAGES = 6;
const MOST_PAGES = 65536;
const GIB = 2 ** 30;
/** WebAssembly memory never shrinks, so a workspace larger than this is left to the garbage collector. */
const KEPT_BYTES = 16 * 2 ** 20;
/** Two for a solve, and two for one that it starts beside itself. */
const KEPT_COUNT = 4;

const idle: Workspace[] = [];
const large: WeakRef<Workspace>[] = [];

let mostBytes = 4 * GIB;

/** Sets the most kernel memory that one later solve in this thread may use. A larger problem is refused. */
export function limitMemory(bytes: number): void {
  mostBytes = Math.min(bytes, 4 * GIB);
}

function inUnits(bytes: number): string {
  return bytes >= GIB ? `${(bytes / GIB).toFixed(1)} GiB` : `${Math.ceil(bytes / 2 ** 20)} MiB`;
}

function outOfMemory(bytes: number): never {
  throw new InputError(
    `the problem is too large: it needs at least ${inUnits(bytes)} for its factorisation, ` +
      `and the solver can use at most ${inUnits(mostBytes).replace('.0', '')}`,
  );
}

/** The kernels and their memory. Kernels take a vector's `byteOffset`. */
export class Workspace {
  readonly kernels: Kernels;
  readonly team: Team;
  // Shared for the team, and because growing a shared memory leaves the views on it valid.
  private readonly memory = new WebAssembly.Memory({
    initial: FIRST_PAGES,
    maximum: MOST_PAGES,
    shared: true,
  });
  private buffer = this.memory.buffer;
  private heap = new Float64Array(this.buffer);
  /** Every buffer that a view may have: growing the memory makes a new one. */
  private readonly buffers: ArrayBufferLike[] = [this.buffer];
  private readonly emptyMark: number;
  private keptMark: number;

  private constructor() {
    const instance = new WebAssembly.Instance(compiledKernels(), {
      env: { memory: this.memory },
      host: { outOfMemory },
    });
    this.kernels = instance.exports as unknown as Kernels;
    this.team = new Team(this.kernels, this.memory);
    this.keptMark = this.emptyMark = this.kernels.arenaMark();
  }

  static acquire(): Workspace {
    const workspace = large.pop()?.deref() ?? idle.pop() ?? new Workspace();
    workspace.kernels.limitArena(mostBytes);
    return workspace;
  }

  /** Lends `workspace`, or else a spare one, to work whose vectors are needed no longer than it lasts. */
  static lend<T>(work: (workspace: Workspace) => T, workspace?: Workspace): T {
    const lent = workspace ?? Workspace.acquire();
    const mark = lent.kernels.arenaMark();
    try {
      return work(lent);
    } finally {
      if (workspace) lent.kernels.arenaRelease(mark);
      else lent.release();
    }
  }

  release(): void {
    this.team.dismiss();
    this.keptMark = this.emptyMark;
    this.clear();
    if (this.bytes > KEPT_BYTES) large.push(new WeakRef(this));
    else if (idle.length < KEPT_COUNT) idle.push(this);
  }

  /** Invalidates every vector that is not kept. */
  clear(): void {
    this.kernels.arenaRelease(this.keptMark);
  }

  /** Where the kept vectors end. */
  get keptEnd(): number {
    return this.keptMark;
  }

  /** Invalidates every vector after an earlier `keptEnd`, or all, and from then on also keeps those that `fill` makes. */
  keepOnly<T>(fill: () => T, after = this.emptyMark): T {
    this.keptMark = after;
    this.clear();
    const kept = fill();
    this.keptMark = this.kernels.arenaMark();
    return kept;
  }

  get bytes(): number {
    return this.memory.buffer.byteLength;
  }

  /** The address of uninitialised memory. */
  allocate(bytes: number): number {
    return this.kernels.allocate(bytes) >>> 0;
  }

  /** Filled with zeros. */
  reals(length: number): Float64Array {
    const reals = this.bareReals(length);
    this.kernels.fill(reals.byteOffset, 0, length);
    return reals;
  }

  /** Uninitialised, so that the pages of a generous one cost nothing until they are used. */
  bareReals(length: number): Float64Array {
    const address = this.allocate(8 * length);
    return new Float64Array(this.bufferTo(address + 8 * length), address, length);
  }

  copyOfReals(source: ArrayLike<number>): Float64Array {
    const reals = this.bareReals(source.length);
    reals.set(source);
    return reals;
  }

  /** Runs work whose vectors are needed no longer than it lasts. */
  temporarily<T>(work: () => T): T {
    return Workspace.lend(work, this);
  }

  holds({ buffer }: Float64Array | Int32Array): boolean {
    return this.buffers.includes(buffer);
  }

  /** The address of a copy that TypeScript need not see. */
  placed(vector: Float64Array): number {
    const address = this.allocate(8 * vector.length);
    this.bufferTo(address + 8 * vector.length);
    this.heap.set(vector, address / 8);
    return address;
  }

  /** The address of a vector of zeros that TypeScript need not see. */
  zeros(length: number): number {
    const address = this.allocate(8 * length);
    this.kernels.fill(address, 0, length);
    return address;
  }

  /** Uninitialised. */
  ints(length: number): Int32Array {
    const address = this.allocate(4 * length);
    return new Int32Array(this.bufferTo(address + 4 * length), address, length);
  }

  copyOfInts(source: ArrayLike<number>): Int32Array {
    const ints = this.ints(source.length);
    ints.set(source);
    return ints;
  }

  /** Asking the memory for its buffer is slow, so that waits until it has grown. */
  private bufferTo(end: number): ArrayBufferLike {
    if (end > 8 * this.heap.length) {
      this.buffers.push((this.buffer = this.memory.buffer));
      this.heap = new Float64Array(this.buffer);
    }
    return this.buffer;
  }
}

/** The address of entry i. */
export function at(vector: Float64Array, i: number): number {
  return vector.byteOffset + 8 * i;
}

/** Kernel memory that this thread holds between solves. */
export function memoryBytes(): number {
  const held = [...idle, ...large.map((each) => each.deref())];
  return held.reduce((sum, workspace) => sum + (workspace?.bytes ?? 0), 0);
}
