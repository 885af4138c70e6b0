import { InputError, parseProblem, type Problem, quote } from '@coneyard/models';
import { readCbf } from './cbf/read-cbf.js';
import { resolveReadOptions, type ReadOptions, type ReadSettings } from './common/read-settings.js';
import { isJtask, readJtask } from './jtask/read-jtask.js';
import { readMps } from './mps/read-mps.js';
import { SDPA_COMMENT_MARKS, opensSdpa, readSdpa } from './sdpa/read-sdpa.js';
import { readText } from './text/decode.js';
import { looksLikeJson, parseJson } from './text/json.js';
import { LineReader } from './text/line-reader.js';

const MPS_OPENINGS = ['NAME', 'ROWS', 'OBJSENSE', 'OBJSENS', 'OBJNAME'];

/** Reads JSON, CBF, MPS, QPS, SDPA or a MOSEK JSON task, plain or gzip, telling them apart by content. */
export function readProblem(content: Uint8Array | string, options: ReadOptions = {}): Problem {
  const settings = resolveReadOptions(options);
  const text =
    typeof content === 'string' ? content.replace(/^\uFEFF/, '') : readText(content, settings.limits);
  if (looksLikeJson(text)) return readProblemDocument(parseJson(text, settings.limits), settings);
  return parseProblem(readLineFormat(text, settings), settings.limits);
}

/** Reads JSON that is already parsed: a Problem or a MOSEK task. */
export function readProblemDocument(document: unknown, options: ReadOptions = {}): Problem {
  const settings = resolveReadOptions(options);
  return parseProblem(isJtask(document) ? readJtask(document, settings) : document, settings.limits);
}

function readLineFormat(text: string, settings: ReadSettings): Problem {
  const lines = new LineReader(text, `#${SDPA_COMMENT_MARKS}`);
  const opening = lines.next()?.[0];
  if (opening === undefined) throw new InputError('the file is empty');
  if (opening === 'VER') return readCbf(text, settings);
  if (MPS_OPENINGS.includes(opening.toUpperCase())) return readMps(text, settings);
  if (opensSdpa(opening)) return readSdpa(text, settings);
  return lines.fail(
    `not a known problem format: JSON begins with {, CBF with VER, MPS with NAME or ROWS and SDPA with a number, not ${quote(opening)}`,
  );
}
