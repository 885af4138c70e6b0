// Numbers from files have few decimals, so whole numbers of their last decimal hold them exactly in fewer bytes.

const MOST_DECIMALS = 15;
const WORD = 2 ** 32;
/** The lowest value of each width stands for NaN. */
const NARROW_NAN = -(2 ** 31);
const WIDE_NAN = -(2 ** 47);

export interface DecimalForm {
  decimals: number;
  /** Bytes for each number, which is little-endian and signed. */
  width: 4 | 6;
}

const scaleOf = (decimals: number): number => Number(`1e${decimals}`);
const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** The largest magnitude, if `scale` makes every value whole, and otherwise NaN. */
function largestIfWhole(values: Float64Array, scale: number): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) {
    const size = Math.abs(values[i]);
    if (size > largest) largest = size;
    if (Math.floor(size * scale + 0.5) / scale !== size && !Number.isNaN(size)) return NaN;
  }
  return largest;
}

/** The least form that gives every value back, if there is one. */
export function decimalFormOf(runs: Float64Array[]): DecimalForm | undefined {
  let [decimals, largest] = [0, 0];
  for (const run of runs) {
    let found: number;
    while (Number.isNaN((found = largestIfWhole(run, scaleOf(decimals)))))
      if (++decimals > MOST_DECIMALS) return undefined;
    largest = Math.max(largest, found);
  }
  const most = largest * scaleOf(decimals) + 1;
  return most < -WIDE_NAN ? { decimals, width: most < -NARROW_NAN ? 4 : 6 } : undefined;
}

export function writeDecimals(values: Float64Array, { decimals, width }: DecimalForm, out: Uint8Array): void {
  const view = viewOf(out);
  const scale = scaleOf(decimals);
  const nan = width === 4 ? NARROW_NAN : WIDE_NAN;
  for (let i = 0; i < values.length; i++) {
    const whole = Number.isNaN(values[i]) ? nan : Math.floor(values[i] * scale + 0.5);
    view.setInt32(i * width, whole, true);
    if (width === 6) view.setInt16(i * width + 4, Math.floor(whole / WORD), true);
  }
}

export function readDecimals(bytes: Uint8Array, { decimals, width }: DecimalForm, out: Float64Array): void {
  const view = viewOf(bytes);
  const scale = scaleOf(decimals);
  const nan = width === 4 ? NARROW_NAN : WIDE_NAN;
  for (let i = 0; i < out.length; i++) {
    const whole =
      width === 4
        ? view.getInt32(i * 4, true)
        : view.getUint32(i * 6, true) + WORD * view.getInt16(i * 6 + 4, true);
    if (whole === nan) out[i] = NaN;
    else out[i] = whole / scale;
  }
}
