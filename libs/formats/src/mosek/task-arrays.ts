// The arrays of a binary task: a 40-byte header, then little-endian numbers without padding.
import { enforceLimit, InputError, type Limits } from '@coneyard/models';
import type { Triplets } from './task-data.js';

const MAGIC = 'MSKM';
const HEADER_BYTES = 40;
const [TRIPLETS, PACKED, BY_ROWS] = [2, 4, 8];
const [NO_VALUES, INT32, INT64] = [0, 3, 4];
/** An index type: int64 for the lines of a packed array, and int32 within them. */
const MIXED = 11;

const int64At = (bytes: Buffer, at: number) => bytes.readInt32LE(at + 4) * 2 ** 32 + bytes.readUInt32LE(at);

const NUMBER_TYPES = new Map<number, [width: number, read: (bytes: Buffer, at: number) => number]>([
  [1, [1, (bytes, at) => bytes[at]]],
  [2, [2, (bytes, at) => bytes.readInt16LE(at)]],
  [INT32, [4, (bytes, at) => bytes.readInt32LE(at)]],
  [INT64, [8, int64At]],
  [8, [4, (bytes, at) => bytes.readFloatLE(at)]],
  [9, [8, (bytes, at) => bytes.readDoubleLE(at)]],
]);

export class TaskArray {
  private position = HEADER_BYTES;
  private readonly flags: number;
  private readonly entryCount: number;

  constructor(
    private readonly bytes: Buffer,
    private readonly member: string,
    limits: Limits,
  ) {
    if (bytes.length < HEADER_BYTES || bytes.toString('latin1', 0, 4) !== MAGIC) this.fail('is not an array');
    this.flags = bytes[4];
    this.entryCount = int64At(bytes, 24);
    // Bounds have two entries per row, and lists of positions two per entry.
    if (this.entryCount > 2 * Math.max(limits.maxRows, limits.maxVariables)) {
      enforceLimit(limits, 'maxNonzeros', this.entryCount / 2, { field: member });
    }
  }

  /** All entries, row after row. */
  dense(): number[] {
    if (this.flags & (TRIPLETS | PACKED)) this.fail('is sparse, where a dense array belongs');
    return this.ended(this.take(this.bytes[6], this.entryCount));
  }

  /** The entries in the file's order. `val` is empty where the array is only a pattern. */
  sparse(): Triplets {
    const [valueType, indexType] = [this.bytes[6], this.bytes[7]];
    let subi: number[], subj: number[];
    if (this.flags & TRIPLETS) {
      [subi, subj] = [this.take(indexType, this.entryCount), this.take(indexType, this.entryCount)];
    } else {
      if (!(this.flags & PACKED)) this.fail('is dense, where a sparse array belongs');
      const [outer, inner] = this.unpackLines(indexType);
      [subi, subj] = this.flags & BY_ROWS ? [outer, inner] : [inner, outer];
    }
    return this.ended({
      subi,
      subj,
      val: valueType === NO_VALUES ? [] : this.take(valueType, this.entryCount),
    });
  }

  private unpackLines(indexType: number): [outer: number[], inner: number[]] {
    const [lineType, innerType] = indexType === MIXED ? [INT64, INT32] : [indexType, indexType];
    const lineCount = int64At(this.bytes, 32);
    const [lines, lengths] = [this.take(lineType, lineCount), this.take(innerType, lineCount)];
    const inner = this.take(innerType, this.entryCount);
    if (
      lengths.some((length) => length < 0) ||
      lengths.reduce((sum, each) => sum + each, 0) !== inner.length
    ) {
      this.fail('has lines whose lengths do not add up');
    }
    const outer = new Array<number>(inner.length);
    let end = 0;
    lines.forEach((line, k) => outer.fill(line, end, (end += lengths[k])));
    return [outer, inner];
  }

  private take(type: number, count: number): number[] {
    const [width, read] = NUMBER_TYPES.get(type) ?? this.fail(`has numbers of the unknown type ${type}`);
    if (count < 0 || this.position + count * width > this.bytes.length) this.fail('is cut short');
    const numbers = new Array<number>(count);
    for (let i = 0; i < count; i++, this.position += width) numbers[i] = read(this.bytes, this.position);
    return numbers;
  }

  private ended<T>(content: T): T {
    return this.position === this.bytes.length ? content : this.fail('is longer than its header says');
  }

  private fail(reason: string): never {
    throw new InputError(reason, { field: this.member });
  }
}
