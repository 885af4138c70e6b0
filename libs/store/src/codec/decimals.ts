// Numbers from files have few decimals, so whole numbers of their last decimal hold them exactly in fewer bytes.

const MOST_DECIMALS = 15;
const WORD = 2 ** 32;
/** The lowest value of each width stands for NaN. */
const [NARROW_NAN, WIDE_NAN] = [-(2 ** 31), -(2 ** 47)];

export interface DecimalForm {
  decimals: number;
  /** Bytes for each number, which is little-endian and signed. */
  width: 4 | 6;
}

/** The least form that gives every value back, if there is one. */
export function decimalFormOf(values: Float64Array): DecimalForm | undefined {
  let [decimals, scale, largest] = [0, 1, 0];
  for (let i = 0; i < values.length; i++) {
    const size = Math.abs(values[i]);
    if (size > largest) largest = size;
    while (Math.floor(size * scale + 0.5) / scale !== size && !Number.isNaN(size)) {
      if (++decimals > MOST_DECIMALS) return undefined;
      scale *= 10;
    }
  }
  const most = largest * scale + 1;
  return most < -WIDE_NAN ? { decimals, width: most < -NARROW_NAN ? 4 : 6 } : undefined;
}

export function writeDecimals(values: Float64Array, { decimals, width }: DecimalForm, out: Uint8Array): void {
  const view = new DataView(out.buffer, out.byteOffset, values.length * width);
  const [scale, nan] = [Number(`1e${decimals}`), width === 4 ? NARROW_NAN : WIDE_NAN];
  for (let i = 0; i < values.length; i++) {
    const whole = Number.isNaN(values[i]) ? nan : Math.floor(values[i] * scale + 0.5);
    view.setInt32(i * width, whole, true);
    if (width === 6) view.setInt16(i * width + 4, Math.floor(whole / WORD), true);
  }
}

export function readDecimals(
  bytes: Uint8Array,
  count: number,
  { decimals, width }: DecimalForm,
): Float64Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, count * width);
  const [scale, nan] = [Number(`1e${decimals}`), width === 4 ? NARROW_NAN : WIDE_NAN];
  const values = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    const whole =
      width === 4
        ? view.getInt32(i * 4, true)
        : view.getUint32(i * 6, true) + WORD * view.getInt16(i * 6 + 4, true);
    values[i] = whole === nan ? NaN : whole / scale;
  }
  return values;
}
