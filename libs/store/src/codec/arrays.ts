// A Float64Array as bytes: its doubles, or fewer bytes from which they all come back.
import { isSymmetric, mirrorLowerTriangle, type DenseMatrix } from '@coneyard/models';
import { decimalFormOf, readDecimals, writeDecimals, type DecimalForm } from './decimals.js';

/** A shorter array is stored as its doubles. */
const LEAST_COMPACT_LENGTH = 2 ** 16;
/** V8 compiles a function that is called often much sooner than a loop that runs long. */
const RUN_LENGTH = 2 ** 12;

export interface CompactForm {
  decimal?: DecimalForm;
  /** The array is a symmetric matrix of this order, of which the lower triangle is stored, row by row. */
  order?: number;
}

/** What is stored beside the bytes. */
export type ArrayLayout = [length: number, form?: CompactForm];

const widthOf = (form?: CompactForm): number => form?.decimal?.width ?? Float64Array.BYTES_PER_ELEMENT;
const bytesOf = (run: Float64Array): Uint8Array => new Uint8Array(run.buffer, run.byteOffset, run.byteLength);

/** The entries that are stored, in their order. */
function runsOf(values: Float64Array, order?: number): Float64Array[] {
  return order
    ? Array.from({ length: order }, (_, i) => values.subarray(i * order, i * order + i + 1))
    : Array.from({ length: Math.ceil(values.length / RUN_LENGTH) }, (_, k) =>
        values.subarray(k * RUN_LENGTH, (k + 1) * RUN_LENGTH),
      );
}

/** `holder` is the object that has the array, which may be a matrix. */
export function layoutOf(values: Float64Array, { rows, columns }: Partial<DenseMatrix>): ArrayLayout {
  if (values.length < LEAST_COMPACT_LENGTH) return [values.length];
  const isSquare = rows !== undefined && rows === columns && rows * columns === values.length;
  const order = isSquare && isSymmetric({ rows, columns, values }) ? rows : undefined;
  const decimal = decimalFormOf(runsOf(values, order));
  return order || decimal ? [values.length, { decimal, order }] : [values.length];
}

export function storedBytes([length, form]: ArrayLayout): number {
  return widthOf(form) * (form?.order ? (form.order * (form.order + 1)) / 2 : length);
}

export function writeArray(values: Float64Array, [, form]: ArrayLayout, out: Uint8Array): void {
  let end = 0;
  for (const run of runsOf(values, form?.order)) {
    const bytes = out.subarray(end, (end += run.length * widthOf(form)));
    if (form?.decimal) writeDecimals(run, form.decimal, bytes);
    else bytes.set(bytesOf(run));
  }
}

export function readArray(stored: Uint8Array, [length, form]: ArrayLayout): Float64Array {
  const values = new Float64Array(length);
  let end = 0;
  for (const run of runsOf(values, form?.order)) {
    const bytes = stored.subarray(end, (end += run.length * widthOf(form)));
    if (form?.decimal) readDecimals(bytes, form.decimal, run);
    else bytesOf(run).set(bytes);
  }
  if (form?.order) mirrorLowerTriangle({ rows: form.order, columns: form.order, values });
  return values;
}
