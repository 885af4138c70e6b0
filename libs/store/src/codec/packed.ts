import { gunzipSync, gzipSync } from 'node:zlib';

/** A value as the bytes that are stored. Threads make and read them, so event loops only pass them on. */
export type Packed = Uint8Array;

/** Below this, compressing costs more than it saves. */
const COMPRESS_FROM_BYTES = 64 * 1024;
const LENGTH_BYTES = Uint32Array.BYTES_PER_ELEMENT;
const NUMBER_BYTES = Float64Array.BYTES_PER_ELEMENT;
/** A first byte that neither JSON nor gzip has. */
const WITH_ARRAYS = 0x01;
/** Holds a list, which a user's own key never does. */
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
 * As `packJson`, for a value that holds Float64Arrays, which are stored as they are in memory. A large portfolio's
 * returns would take longer to print, compress and parse than to solve. `unpackJson` reads this too.
 */
export function packWithArrays(value: unknown): Packed {
  const arrays: Float64Array[] = [];
  const text = Buffer.from(
    JSON.stringify(value, (_key, node) => {
      if (!(node instanceof Float64Array)) return node;
      arrays.push(node);
      return { [ARRAY_KEY]: [node.length] };
    }),
  );
  if (arrays.length === 0) return compressed(text);
  const json = compressed(text);
  const head = Buffer.alloc(1 + LENGTH_BYTES, WITH_ARRAYS);
  head.writeUInt32LE(json.length, 1);
  return Buffer.concat([
    head,
    json,
    ...arrays.map((array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength)),
  ]);
}

/** The arrays are views of `packed`, in which they are moved back to a multiple of eight bytes. */
function takeWithArrays<T>(packed: Buffer): T {
  const start = 1 + LENGTH_BYTES + packed.readUInt32LE(1);
  const text = textOf(packed.subarray(1 + LENGTH_BYTES, start));
  const aligned = start - ((packed.byteOffset + start) % NUMBER_BYTES);
  packed.copyWithin(aligned, start);
  let offset = packed.byteOffset + aligned;
  return JSON.parse(text, (_key, node) => {
    if (!Array.isArray(node?.[ARRAY_KEY])) return node;
    const array = new Float64Array(packed.buffer, offset, node[ARRAY_KEY][0]);
    offset += array.byteLength;
    return array;
  });
}

export function unpackJson<T>(packed: Packed): T {
  return takeJson(packed[0] === WITH_ARRAYS ? new Uint8Array(packed) : packed);
}

/** As `unpackJson`, but it may use up `packed`, which spares a large portfolio a second copy of its matrices. */
export function takeJson<T>(packed: Packed): T {
  return packed[0] === WITH_ARRAYS ? takeWithArrays(bufferOf(packed)) : JSON.parse(textOf(packed));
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
