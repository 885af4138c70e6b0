import { InputError, LimitError, resolveLimits, type Limits, quote } from '@coneyard/models';
import jsonc from 'jsonc-parser';
import { mendMosekEscapes } from './mosek-escapes.js';

const [QUOTE, BACKSLASH, OPEN_LIST, OPEN_OBJECT] = [...'"\\[{'].map((character) => character.charCodeAt(0));

export function looksLikeJson(text: string): boolean {
  return /^\s*[{[]/.test(text);
}

/** JSON.parse with a limit on nesting, and with the line of a syntax error. */
export function parseJson(written: string, limits?: Partial<Limits>): unknown {
  const text = mendMosekEscapes(written);
  const { maxJsonDepth } = resolveLimits(limits);
  if (nestsDeeperThan(text, maxJsonDepth)) throw new LimitError('maxJsonDepth', maxJsonDepth);
  try {
    return JSON.parse(text);
  } catch (error) {
    throwFirstSyntaxError(text);
    throw new InputError(`invalid JSON: ${(error as Error).message}`);
  }
}

function nestsDeeperThan(text: string, limit: number): boolean {
  // A regular expression passes over a long list of numbers several times as fast as a loop.
  const structure = /["[\]{}]/g;
  for (let depth = 0; structure.test(text);) {
    const code = text.charCodeAt(structure.lastIndex - 1);
    if (code === QUOTE) structure.lastIndex = endOfString(text, structure.lastIndex);
    else depth += code === OPEN_LIST || code === OPEN_OBJECT ? 1 : -1;
    if (depth > limit) return true;
  }
  return false;
}

/** The place after the closing quote. */
function endOfString(text: string, i: number): number {
  while (i < text.length && text.charCodeAt(i) !== QUOTE) i += text.charCodeAt(i) === BACKSLASH ? 2 : 1;
  return i + 1;
}

function throwFirstSyntaxError(text: string): void {
  const onError: jsonc.JSONVisitor['onError'] = (code, offset, length, line, column) => {
    const fault = jsonc.printParseErrorCode(code).replace(/\B[A-Z]/g, ' $&');
    const found = length > 0 ? quote(text.slice(offset, offset + length)) : 'the end of the text';
    throw new InputError(`invalid JSON at column ${column + 1}: ${fault.toLowerCase()} at ${found}`, {
      line: line + 1,
    });
  };
  jsonc.visit(text, { onError }, { disallowComments: true });
}
