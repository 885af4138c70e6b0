// A matrix of millions of numbers takes half the time and memory if it never becomes text and JavaScript's lists.
import { InputError, type DenseMatrix, type Limits } from '@coneyard/models';
import { decodeText, unpack } from './decode.js';
import { readNumbers, skipSpace } from './json-numbers.js';
import { parseJson } from './json.js';

const [COMMA, COLON, OPEN, CLOSE] = [...',:[]'].map((character) => character.charCodeAt(0));
/** JSON.parse reads a shorter document at once. */
const LEAST_BYTES = 2 ** 18;

/** JSON that has an empty list in the place of a matrix, and that matrix. */
interface JsonWithMatrix {
  json: object;
  matrix: DenseMatrix;
}

/** Where the value begins that follows the key's first use as a key, or -1. */
function valueOfKey(bytes: Buffer, key: string): number {
  const quoted = JSON.stringify(key);
  for (let at = bytes.indexOf(quoted); at >= 0; at = bytes.indexOf(quoted, at + 1)) {
    const after = skipSpace(bytes, at + quoted.length);
    if (bytes[after] === COLON) return skipSpace(bytes, after + 1);
  }
  return -1;
}

/** Where the content of each list in a list of lists begins and ends, and where the whole ends. */
function findRows(bytes: Buffer, at: number): { starts: number[]; ends: number[]; end: number } | undefined {
  const [starts, ends]: number[][] = [[], []];
  for (let before = OPEN; bytes[at] === before; before = COMMA) {
    const open = skipSpace(bytes, at + 1);
    const close = bytes[open] === OPEN ? bytes.indexOf(CLOSE, open) : -1;
    if (close < 0) return undefined;
    starts.push(open + 1);
    ends.push(close);
    at = skipSpace(bytes, close + 1);
  }
  return starts.length > 0 && bytes[at] === CLOSE ? { starts, ends, end: at + 1 } : undefined;
}

function readMatrix(bytes: Buffer, start: number): { matrix: DenseMatrix; end: number } | undefined {
  const found = findRows(bytes, start);
  // A small matrix is likely to be on another path, as a factor model's is, and the rest would then be parsed twice.
  if (!found || 2 * (found.end - start) < bytes.length) return undefined;
  const { starts, ends, end } = found;
  const rows = starts.length;
  const columns = bytes.subarray(starts[0], ends[0]).reduce((count, byte) => count + +(byte === COMMA), 1);
  // Each number takes two bytes at least, so one long row cannot claim memory for many short ones.
  if (2 * rows * columns > end - start) return undefined;
  const values = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) {
    if (readNumbers(bytes, starts[i], values.subarray(i * columns, (i + 1) * columns)) !== ends[i])
      return undefined;
  }
  return { matrix: { rows, columns, values }, end };
}

function parseIfSound(bytes: Uint8Array, limits?: Partial<Limits>): unknown {
  try {
    return parseJson(decodeText(bytes), limits);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return undefined;
  }
}

/**
 * Parses large JSON that is mostly a matrix of finite numbers at this path of keys. Gives nothing for any other bytes, sound
 * or not, which are left to `parseJson` and its messages.
 */
export function parseJsonWithMatrix(
  content: Uint8Array,
  path: readonly string[],
  limits?: Partial<Limits>,
): JsonWithMatrix | undefined {
  if (content.length < LEAST_BYTES) return undefined;
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  const start = valueOfKey(bytes, path[path.length - 1]);
  const read = start >= 0 && readMatrix(bytes, start);
  if (!read) return undefined;

  // The key was found by its spelling alone. A marker that no document has shows whether it is the one on the path.
  const marker = crypto.randomUUID();
  const parts = [bytes.subarray(0, start), Buffer.from(`["${marker}"]`), bytes.subarray(read.end)];
  const json = parseIfSound(Buffer.concat(parts), limits);
  const list = path.reduce((node, key) => (node as Record<string, unknown> | undefined)?.[key], json);
  return Array.isArray(list) && list.pop() === marker
    ? { json: json as object, matrix: read.matrix }
    : undefined;
}

/** As `parseJsonWithMatrix`, with the first of these paths that has one. */
export function parseJsonWithAnyMatrix(
  content: Uint8Array,
  paths: readonly string[][],
  limits?: Partial<Limits>,
): JsonWithMatrix | undefined {
  for (const path of paths) {
    const read = parseJsonWithMatrix(content, path, limits);
    if (read) return read;
  }
  return undefined;
}

/** Reads a file of JSON, which may be compressed. A large matrix at one of the paths comes apart from the rest. */
export function readJson(
  content: Uint8Array,
  matrixPaths: readonly string[][],
  limits?: Partial<Limits>,
): { json: unknown; matrix?: DenseMatrix } {
  const plain = unpack(content, limits);
  return parseJsonWithAnyMatrix(plain, matrixPaths, limits) ?? { json: parseJson(decodeText(plain), limits) };
}
