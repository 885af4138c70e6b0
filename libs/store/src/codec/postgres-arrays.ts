// A list in the binary form of a Postgres array, which the server takes as a parameter without parsing any text.

/** How the elements of one Postgres type are sent. */
export interface ElementType<Value> {
  oid: number;
  byteLength(value: Value): number;
  write(value: Value, out: Buffer, offset: number): void;
}

export const INTEGER: ElementType<number> = {
  oid: 23,
  byteLength: () => 4,
  write: (value, out, offset) => out.writeInt32BE(value, offset),
};

export const DOUBLE: ElementType<number> = {
  oid: 701,
  byteLength: () => 8,
  write: (value, out, offset) => out.writeDoubleBE(value, offset),
};

export const BYTES: ElementType<Uint8Array> = {
  oid: 17,
  byteLength: (value) => value.length,
  write: (value, out, offset) => out.set(value, offset),
};

/** Text that is encoded as UTF-8 already. */
export const TEXT: ElementType<Uint8Array> = { ...BYTES, oid: 25 };

const WORD_BYTES = 4;
const NULL_LENGTH = -1;

/** A missing value is NULL. */
export function postgresArray<Value>(
  type: ElementType<Value>,
  values: readonly (Value | undefined)[],
): Uint8Array {
  const [dimensions, mayHaveNulls, firstIndex] = [1, 1, 1];
  const head = [dimensions, mayHaveNulls, type.oid, values.length, firstIndex];
  let size = WORD_BYTES * (head.length + values.length);
  for (const value of values) if (value !== undefined) size += type.byteLength(value);

  const out = Buffer.allocUnsafeSlow(size);
  let offset = 0;
  for (const word of head) offset = out.writeInt32BE(word, offset);
  for (const value of values) {
    const length = value === undefined ? NULL_LENGTH : type.byteLength(value);
    offset = out.writeInt32BE(length, offset);
    if (value === undefined) continue;
    type.write(value, out, offset);
    offset += length;
  }
  return out;
}
