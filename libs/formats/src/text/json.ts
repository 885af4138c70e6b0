import { InputError, LimitError, resolveLimits, type Limits, quote } from '@coneyard/models';
import jsonc from 'jsonc-parser';
import { mendMosekEscapes } from './mosek-escapes.js';

const [QUOTE, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [...'"\\[]{}'].map((character) =>
  character.charCodeAt(0),
);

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
  let depth = 0;
  let inString = false;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code === QUOTE) inString = !inString;
    else if (inString) i += code === BACKSLASH ? 1 : 0;
    else if (code === CLOSE_LIST || code === CLOSE_OBJECT) depth--;
    else if ((code === OPEN_LIST || code === OPEN_OBJECT) && ++depth > limit) return true;
  }
  return false;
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
