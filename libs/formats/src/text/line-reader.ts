import { InputError, quote } from '@coneyard/models';

/** No line of a model file comes near this; splitting a longer one would only waste memory. */
const LONGEST_LINE = 65_536;
/** Fortran writes D for E, and drops the letter before a three-digit exponent. */
const FORTRAN_NUMBER = /^([+-]?[\d.]+)(?:[dD]([+-]?\d+)|([+-]\d{3}))$/;
/** Hexadecimal, octal and binary, which `Number` would accept. */
const OTHER_BASE = /^0[xob]/i;
const INFINITY = /^[+-]?inf(inity)?$/i;

/** A number as C or Fortran prints it, or NaN. */
export function parseReal(token: string): number {
  if (token === '' || OTHER_BASE.test(token)) return NaN;
  const value = Number(token);
  if (!Number.isNaN(value)) return value;
  if (INFINITY.test(token)) return token[0] === '-' ? -Infinity : Infinity;
  const fortran = FORTRAN_NUMBER.exec(token);
  return fortran ? Number(`${fortran[1]}e${fortran[2] ?? fortran[3]}`) : NaN;
}

/** Walks the lines of a text that are neither blank nor comments, and reports faults with their line. */
export class LineReader {
  /** Number of the current line, from 1. */
  line = 0;
  /** The current line as written. */
  text = '';
  private position = 0;
  private readonly lineEnd: string;

  constructor(
    private readonly source: string,
    private readonly commentMarks: string,
    private readonly longestLine = LONGEST_LINE,
  ) {
    this.lineEnd = source.includes('\n') ? '\n' : '\r';
  }

  /** The words of the next line, or `undefined` at the end. */
  next(): string[] | undefined {
    const { source } = this;
    while (this.position < source.length) {
      const found = source.indexOf(this.lineEnd, this.position);
      const end = found < 0 ? source.length : found;
      this.text = source.slice(this.position, end);
      this.position = end + 1;
      this.line++;
      const content = this.text.trim();
      if (content === '' || this.isComment(content)) continue;
      if (content.length > this.longestLine)
        this.fail(`the line is longer than ${this.longestLine} characters`);
      return content.split(/\s+/);
    }
    return undefined;
  }

  protected isComment(content: string): boolean {
    return this.commentMarks.includes(content[0]);
  }

  fail(reason: string): never {
    throw new InputError(reason, { line: this.line });
  }

  finite(token: string): number {
    const value = parseReal(token);
    return Number.isFinite(value) ? value : this.fail(`expected a finite number, got ${quote(token)}`);
  }

  count(token: string): number {
    const value = parseReal(token);
    return Number.isInteger(value) && value >= 0
      ? value
      : this.fail(`expected a whole number from 0, got ${quote(token)}`);
  }
}
