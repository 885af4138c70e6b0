import {
  InputError,
  parseProblem,
  withoutIntegrality,
  type DenseMatrix,
  type Problem,
  quote,
} from '@coneyard/models';
import { readCbf } from './cbf/read-cbf.js';
import { resolveReadOptions, type ReadOptions, type ReadSettings } from './common/read-settings.js';
import { refuseUnreadFormat } from './common/unread-formats.js';
import { opensLp, readLp } from './lp/read-lp.js';
import { isMof, readMof } from './mof/read-mof.js';
import { isJtask, readJtask } from './mosek/read-jtask.js';
import { readBinaryTask } from './mosek/read-task.js';
import { isBinaryTask } from './mosek/task-archive.js';
import { readMps } from './mps/read-mps.js';
import { readPtf } from './ptf/read-ptf.js';
import { SDPA_COMMENT_MARKS, opensSdpa, readSdpa } from './sdpa/read-sdpa.js';
import { decodeText, unpack } from './text/decode.js';
import { parseJsonWithAnyMatrix } from './text/json-matrix.js';
import { looksLikeJson, parseJson } from './text/json.js';
import { LineReader } from './text/line-reader.js';

const MPS_OPENINGS = ['NAME', 'ROWS', 'OBJSENSE', 'OBJSENS', 'OBJNAME'];

/** Reads a problem file in any format, plain or compressed, telling them apart by content. */
export function readProblem(content: Uint8Array | string, options: ReadOptions = {}): Problem {
  const read = readProblemOrJson(content, options);
  return 'problem' in read ? read.problem : readProblemDocument(read.json, options);
}

/**
 * Like `readProblem`, but JSON is only parsed, for callers to whom it may be something other than a problem. A large
 * matrix at one of `matrixPaths` may come beside the JSON, which then has an empty list in its place.
 */
export function readProblemOrJson(
  content: Uint8Array | string,
  options: ReadOptions = {},
  matrixPaths: readonly string[][] = [],
): { problem: Problem } | { json: object; matrix?: DenseMatrix } {
  const settings = resolveReadOptions(options);
  const { limits } = settings;
  const plain = typeof content === 'string' ? content : unpack(content, limits);
  if (typeof plain !== 'string' && isBinaryTask(plain)) {
    return { problem: checked(readBinaryTask(plain, settings).problem, settings) };
  }
  const withMatrix = typeof plain !== 'string' && parseJsonWithAnyMatrix(plain, matrixPaths, limits);
  if (withMatrix) return withMatrix;
  const text = typeof plain === 'string' ? plain.replace(/^\uFEFF/, '') : decodeText(plain);
  refuseUnreadFormat(text);
  if (looksLikeJson(text)) return { json: parseJson(text, limits) as object };
  return { problem: checked(readLineFormat(text, settings), settings) };
}

/** Reads JSON that is already parsed: a Problem, a MOSEK task or MathOptFormat. */
export function readProblemDocument(document: unknown, options: ReadOptions = {}): Problem {
  const settings = resolveReadOptions(options);
  if (isJtask(document)) return checked(readJtask(document, settings), settings);
  return checked(isMof(document) ? readMof(document, settings) : document, settings);
}

function checked(value: unknown, { limits, relax }: ReadSettings): Problem {
  const problem = parseProblem(value, limits);
  return relax ? withoutIntegrality(problem) : problem;
}

function readLineFormat(text: string, settings: ReadSettings): Problem {
  // An LP file has comments of its own, and lines of any length.
  if (opensLp(text)) return readLp(text, settings);
  const lines = new LineReader(text, `#${SDPA_COMMENT_MARKS}`);
  const opening = lines.next()?.[0];
  if (opening === undefined) throw new InputError('the file is empty');
  if (opening === 'VER') return readCbf(text, settings);
  if (opening === 'Task') return readPtf(text, settings);
  if (MPS_OPENINGS.includes(opening.toUpperCase())) return readMps(text, settings);
  if (opensSdpa(opening)) return readSdpa(text, settings);
  return lines.fail(
    `not a known problem format: JSON begins with {, CBF with VER, MPS with NAME or ROWS, LP with Minimize or Maximize, PTF with Task and SDPA with a number, not ${quote(opening)}`,
  );
}
