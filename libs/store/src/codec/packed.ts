import { gunzipSync, gzipSync } from 'node:zlib';
import { layoutOf, readArray, storedBytes, writeArray, type ArrayLayout } from './arrays.js';

/** A value as the bytes that are stored. Threads make and read them, so event loops only pass them on. */
export type Packed = Uint8Array;

/** Below this, compressing costs more than it saves. */
const COMPRESS_FROM_BYTES = 64 * 1024;
const LENGTH_BYTES = Uint32Array.BYTES_PER_ELEMENT;
const HEAD_BYTES = 1 + LENGTH_BYTES;
const NUMBER_BYTES = Float64Array.BYTES_PER_ELEMENT;
/** A first byte that neither JSON nor gzip has. */
const WITH_ARRAYS = 0x01;
/** The same where some array is in a compact form, so that a release that cannot read those does not try. */
const WITH_COMPACT_ARRAYS = 0x02;
/** Holds an array's layout, which is a list. A user's own key never holds one. */
const ARRAY_KEY = '$float64';

const bufferOf = (bytes: Uint8Array) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

const compressed = (text: Buffer) =>
  text.length < COMPRESS_FROM_BYTES ? text : gzipSync(text, { level: 1 });
const textOf = (packed: Packed) => (isCompressed(packed) ? gunzipSync(packed) : bufferOf(packed)).toString();

export function packJson(value: unknown): Packed {
  return compressed(Buffer.from(JSON.stringify(value)));
}

/** For JSON, which never begins with gzip's first byte. */
export function isCompressed(packed: Packed): boolean {
  return packed[0] === 0x1f;
}

/**
 * As `packJson`, for a value that holds Float64Arrays, which follow the JSON in binary. A large portfolio's returns
 * would take longer to print, compress and parse than to solve. `unpackJson` reads this too.
 */
export function packWithArrays(value: unknown): Packed {
  const arrays: { values: Float64Array; layout: ArrayLayout }[] = [];
  const text = JSON.stringify(value, function (this: object, _key, values) {
    if (!(values instanceof Float64Array)) return values;
    const layout = layoutOf(values, this);
    arrays.push({ values, layout });
    return { [ARRAY_KEY]: layout };
  });
  const json = compressed(Buffer.from(text));
  if (arrays.length === 0) return json;
  const packed = Buffer.allocUnsafeSlow(
    arrays.reduce((sum, { layout }) => sum + storedBytes(layout), HEAD_BYTES + json.length),
  );
  packed[0] = arrays.some(({ layout: [, form] }) => form) ? WITH_COMPACT_ARRAYS : WITH_ARRAYS;
  packed.writeUInt32LE(json.length, 1);
  let offset = HEAD_BYTES + json.copy(packed, HEAD_BYTES);
  for (const { values, layout } of arrays)
    writeArray(values, layout, packed.subarray(offset, (offset += storedBytes(layout))));
  return packed;
}

/** What a packed value holds as JSON, still compressed, and what it holds as arrays. */
export function splitPacked(packed: Packed): { json: Packed; arrays: Uint8Array } {
  if (packed[0] !== WITH_ARRAYS && packed[0] !== WITH_COMPACT_ARRAYS)
    return { json: packed, arrays: new Uint8Array() };
  const end = HEAD_BYTES + bufferOf(packed).readUInt32LE(1);
  return { json: packed.subarray(HEAD_BYTES, end), arrays: packed.subarray(end) };
}

function unpackWith<T>(packed: Packed, read: typeof readArray): T {
  const { json, arrays } = splitPacked(packed);
  if (json === packed) return JSON.parse(textOf(json));
  let end = 0;
  return JSON.parse(textOf(json), (_key, node) => {
    if (!Array.isArray(node?.[ARRAY_KEY])) return node;
    const layout = node[ARRAY_KEY] as ArrayLayout;
    return read(arrays.subarray(end, (end += storedBytes(layout))), layout);
  });
}

export function unpackJson<T>(packed: Packed): T {
  return unpackWith(packed, readArray);
}

/** As `unpackJson`, but it may use up `packed`, which spares a large portfolio a second copy of its matrices. */
export function takeJson<T>(packed: Packed): T {
  if (packed[0] !== WITH_ARRAYS) return unpackJson(packed);
  // Each array moves back to a multiple of eight bytes, over what has been read. All move by the same amount.
  return unpackWith(packed, ({ buffer, byteOffset, length }) => {
    const aligned = byteOffset - (byteOffset % NUMBER_BYTES);
    new Uint8Array(buffer).copyWithin(aligned, byteOffset, byteOffset + length);
    return new Float64Array(buffer, aligned, length / NUMBER_BYTES);
  });
}

/** A JSON header, then lists of numbers as little-endian doubles: many times faster than printing them. */
export function packNumbers(header: unknown, lists: readonly (readonly number[])[]): Packed {
  const text = JSON.stringify([header, lists.map((list) => list.length)]);
  const textBytes = Buffer.byteLength(text);
  let offset = LENGTH_BYTES + textBytes;
  const packed = Buffer.allocUnsafe(lists.reduce((sum, list) => sum + list.length * NUMBER_BYTES, offset));
  const view = new DataView(packed.buffer, packed.byteOffset, packed.length);
  view.setUint32(0, textBytes, true);
  packed.write(text, LENGTH_BYTES);
  for (const list of lists) {
    for (let i = 0; i < list.length; i++, offset += NUMBER_BYTES) view.setFloat64(offset, list[i], true);
  }
  return packed;
}

export function unpackNumbers<Header>(packed: Packed): { header: Header; lists: number[][] } {
  const view = new DataView(packed.buffer, packed.byteOffset, packed.length);
  let offset = LENGTH_BYTES + view.getUint32(0, true);
  const [header, lengths]: [Header, number[]] = JSON.parse(
    bufferOf(packed).toString('utf8', LENGTH_BYTES, offset),
  );
  const lists = lengths.map((length) => {
    const list = new Array<number>(length);
    for (let i = 0; i < length; i++, offset += NUMBER_BYTES) list[i] = view.getFloat64(offset, true);
    return list;
  });
  return { header, lists };
}

/** The buffers within a message that can be moved to another thread rather than copied. */
export function movableBuffers(message: unknown): ArrayBuffer[] {
  if (message instanceof Uint8Array) {
    // A small Buffer is a view of a pool that others share.
    const ownsItsMemory = message.length > Buffer.poolSize && message.length === message.buffer.byteLength;
    return ownsItsMemory ? [message.buffer as ArrayBuffer] : [];
  }
  if (typeof message !== 'object' || message === null || Array.isArray(message)) return [];
  return Object.values(message).flatMap(movableBuffers);
}

/** Text that Postgres accepts, for names and messages that quote a user's file. */
export function storable(text: string, maxLength = 2000): string {
  return text.slice(0, maxLength).replace(/[\0\p{Surrogate}]/gu, '\uFFFD');
}
