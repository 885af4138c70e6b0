import { gunzipSync, gzipSync } from 'node:zlib';

/** A value as the bytes that are stored. Threads make and read them, so event loops only pass them on. */
export type Packed = Uint8Array;

/** Below this, compressing costs more than it saves. */
const COMPRESS_FROM_BYTES = 64 * 1024;
const LENGTH_BYTES = Uint32Array.BYTES_PER_ELEMENT;
const NUMBER_BYTES = Float64Array.BYTES_PER_ELEMENT;

const bufferOf = (bytes: Uint8Array) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export function packJson(value: unknown): Packed {
  const text = Buffer.from(JSON.stringify(value));
  return text.length < COMPRESS_FROM_BYTES ? text : gzipSync(text, { level: 1 });
}

/** For JSON, which never begins with gzip's first byte. */
export function isCompressed(packed: Packed): boolean {
  return packed[0] === 0x1f;
}

export function unpackJson<T>(packed: Packed): T {
  return JSON.parse((isCompressed(packed) ? gunzipSync(packed) : bufferOf(packed)).toString());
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
