import { quote } from '@coneyard/models';
import { boundOrInfinity } from '../common/infinite-bounds.js';
import { LineReader, parseReal } from '../text/line-reader.js';

/** Where the six fields of a fixed-format line start and end, counting from 0. */
const FIXED_FIELDS = [
  [1, 3],
  [4, 12],
  [14, 22],
  [24, 36],
  [39, 47],
  [49, 61],
];

export class MpsLines extends LineReader {
  constructor(source: string) {
    super(source, '*');
  }

  /** A name may begin with `*`, so an indented comment needs a blank after its star. */
  protected override isComment(content: string): boolean {
    return this.text[0] === '*' || /^\*+(\s|$)/.test(content);
  }

  get indented(): boolean {
    return /^\s/.test(this.text);
  }

  /** The current line's non-empty fields by column position, so that names may hold spaces. */
  fixedFields(): string[] {
    const fields: string[] = [];
    let previousEnd = 0;
    for (const [start, end] of FIXED_FIELDS) {
      this.requireBlank(previousEnd, start);
      const field = this.text.slice(start, end).trim();
      if (field) fields.push(field);
      previousEnd = end;
    }
    // Further right, card images carry sequence numbers.
    this.requireBlank(previousEnd, previousEnd + 1);
    return fields;
  }

  /** A bound or right-hand side, which may be infinite. */
  bound(token: string): number {
    const value = parseReal(token);
    if (Number.isNaN(value)) this.fail(`expected a number, got ${quote(token)}`);
    return boundOrInfinity(value);
  }

  private requireBlank(start: number, end: number): void {
    if (this.text.slice(start, end).trim())
      this.fail(`a field runs into column ${start + 1} of the fixed format`);
  }
}
