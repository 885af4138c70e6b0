import { InputError } from '@coneyard/models';
import { KERNELS_BASE64, type Kernels } from '../generated/kernels.js';

const FIRST_PAGES = 6;
const MOST_PAGES = 65536;
const GIB = 2 ** 30;
/** WebAssembly memory never shrinks, so a workspace larger than this is left to the garbage collector. */
const KEPT_BYTES = 64 * 2 ** 20;
const KEPT_COUNT = 2;

let compiled: WebAssembly.Module | undefined;
const idle: Workspace[] = [];
let lastLarge: WeakRef<Workspace> | undefined;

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
  // Shared only because growing a shared memory leaves the views on it valid.
  private readonly memory = new WebAssembly.Memory({
    initial: FIRST_PAGES,
    maximum: MOST_PAGES,
    shared: true,
  });
  private buffer = this.memory.buffer;
  private readonly emptyMark: number;

  private constructor() {
    compiled ??= new WebAssembly.Module(Buffer.from(KERNELS_BASE64, 'base64'));
    const instance = new WebAssembly.Instance(compiled, {
      env: { memory: this.memory },
      host: { outOfMemory },
    });
    this.kernels = instance.exports as unknown as Kernels;
    this.emptyMark = this.kernels.arenaMark();
  }

  static acquire(): Workspace {
    const large = lastLarge?.deref();
    lastLarge = undefined;
    const workspace = large ?? idle.pop() ?? new Workspace();
    workspace.kernels.limitArena(mostBytes);
    return workspace;
  }

  release(): void {
    this.clear();
    if (this.bytes > KEPT_BYTES) lastLarge = new WeakRef(this);
    else if (idle.length < KEPT_COUNT) idle.push(this);
  }

  /** Invalidates every vector. */
  clear(): void {
    this.kernels.arenaRelease(this.emptyMark);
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
    const address = this.zeros(length);
    return new Float64Array(this.bufferTo(address + 8 * length), address, length);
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
    for (let i = 0; i < source.length; i++) ints[i] = source[i];
    return ints;
  }

  /** Asking the memory for its buffer is slow, so that waits until it has grown. */
  private bufferTo(end: number): ArrayBufferLike {
    return end <= this.buffer.byteLength ? this.buffer : (this.buffer = this.memory.buffer);
  }
}

/** The address of entry i. */
export function at(vector: Float64Array, i: number): number {
  return vector.byteOffset + 8 * i;
}

/** Kernel memory that this thread holds between solves. */
export function memoryBytes(): number {
  return idle.reduce((sum, workspace) => sum + workspace.bytes, lastLarge?.deref()?.bytes ?? 0);
}
