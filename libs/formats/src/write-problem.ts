import {
  InputError,
  parseProblem,
  type Problem,
  requireResultFits,
  type Result,
  parseResult,
  quote,
  WRITABLE_FORMATS,
  type WritableFormat,
} from '@coneyard/models';
import { writeCbf } from './cbf/write-cbf.js';
import { writeJtask } from './mosek/write-jtask.js';
import { writePtf } from './ptf/write-ptf.js';

/** The text of a problem file. A MOSEK task (`jtask`) can carry the problem's result as well. */
export function writeProblem(problem: Problem, format: WritableFormat, result?: Result): string {
  if (!WRITABLE_FORMATS.includes(format)) {
    throw new InputError(`expected one of ${WRITABLE_FORMATS.join(', ')}, got ${quote(format)}`, {
      field: 'format',
    });
  }
  const checked = parseProblem(problem);
  if (result) {
    if (format !== 'jtask') throw new InputError('only a MOSEK task (.jtask) can hold a solution');
    requireResultFits(checked, parseResult(result));
  }
  if (format === 'jtask') return writeJtask(checked, result);
  if (format === 'ptf') return writePtf(checked);
  return format === 'cbf' ? writeCbf(checked) : `${layOut(checked, '')}\n`;
}

/** JSON with a line per key and per cone, and each list of numbers on one line. */
function layOut(value: unknown, indent: string): string {
  const inner = `${indent}  `;
  const block = (open: string, lines: string[], close: string) =>
    `${open}\n${inner}${lines.join(`,\n${inner}`)}\n${indent}${close}`;
  const isObject = (entry: unknown): entry is object => typeof entry === 'object' && entry !== null;
  if (Array.isArray(value)) {
    const lines = isObject(value[0]) && value.map((cone) => JSON.stringify(cone));
    return lines ? block('[', lines, ']') : JSON.stringify(value);
  }
  if (!isObject(value)) return JSON.stringify(value);
  const given = Object.entries(value).filter(([, entry]) => entry !== undefined);
  const lines = given.map(([key, entry]) => `"${key}": ${layOut(entry, inner)}`);
  return block('{', lines, '}');
}
