// SDPA's sparse format: minimise c'x with x[1] F[1] + ... + x[m] F[m] - F[0] semidefinite, for block-diagonal F.
import {
  InputError,
  addEntry,
  emptyMatrix,
  enforceLimit,
  filled,
  packedIndex,
  packedSize,
  packedValue,
  quote,
  withIntegers,
  type Cone,
  type Limits,
  type Problem,
} from '@coneyard/models';
import type { ReadSettings } from '../common/read-settings.js';
import { REFUSALS } from '../common/refusals.js';
import { LineReader, parseReal } from '../text/line-reader.js';

export const SDPA_COMMENT_MARKS = '"*';
/** Writers may bracket a list and separate its numbers by commas. */
const PUNCTUATION = /[,(){}]/;

/** SCIP-SDP's addition, which other programs take for comments: after it, each line *k makes variable k an integer. */
const INTEGER_HEADING = /^\*INTEGER\*?$/;

interface Block {
  order: number;
  /** A diagonal block is a run of linear constraints. */
  isDiagonal: boolean;
  /** Among the constraints, or among the conic rows. */
  firstRow: number;
}

/** Whether a file whose first word is this can be SDPA's: it opens with the number of variables. */
export function opensSdpa(word: string): boolean {
  return /^\+?\d+($|[=,])/.test(word);
}

export function readSdpa(text: string, { limits }: ReadSettings): Problem {
  return new SdpaParser(text, limits).parse();
}

class SdpaLines extends LineReader {
  /** Each integer variable's number, and its line. */
  readonly integers: [number: number, line: number][] = [];
  private listsIntegers = false;

  protected override isComment(content: string): boolean {
    const listed = this.listsIntegers && /^\*\s*(\d+)$/.exec(content);
    if (listed) this.integers.push([Number(listed[1]), this.line]);
    else this.listsIntegers = INTEGER_HEADING.test(content);
    if (content.startsWith('*RANK1')) this.fail('constraints of rank one are not supported');
    return super.isComment(content);
  }
}

class SdpaParser {
  private readonly lines: SdpaLines;
  private readonly blocks: Block[] = [];
  private readonly constraints = { matrix: emptyMatrix(), lower: [] as number[] };
  private readonly conic = { matrix: emptyMatrix(), offset: [] as number[], cones: [] as Cone[] };
  /** For each entry, a number that tells its matrix and position apart from all others, and its line. */
  private readonly entryKeys: number[] = [];
  private readonly entryLines: number[] = [];

  constructor(
    text: string,
    private readonly limits: Limits,
  ) {
    // The whole of c stands on one line.
    this.lines = new SdpaLines(text, SDPA_COMMENT_MARKS, Infinity);
  }

  parse(): Problem {
    const { lines, constraints, conic } = this;
    const count = lines.count(this.list(1, 'number of variables')[0]);
    if (count === 0) lines.fail(REFUSALS.noVariables);
    this.limit('maxVariables', count);
    const blockCount = lines.count(this.list(1, 'number of blocks')[0]);
    this.limit('maxRows', blockCount);
    this.placeBlocks(this.list(blockCount, 'block sizes'));
    const linear = this.list(count, 'objective coefficients').map((word) => lines.finite(word));
    for (let words = this.nextWords(); words; words = this.nextWords()) this.addMatrixEntry(words, count);
    if (this.entryKeys.length === 0) lines.fail('the file ends before the entries of its matrices');
    this.refuseRepeats();
    const integers = lines.integers.map(([number, line]) => {
      if (number >= 1 && number <= count) return number - 1;
      throw new InputError(`there is no variable ${number}; they are numbered from 1 to ${count}`, { line });
    });
    return {
      objective: { sense: 'minimize', linear },
      variables: withIntegers({ count }, integers),
      ...(constraints.lower.length > 0 && {
        constraints: { count: constraints.lower.length, ...constraints },
      }),
      ...(conic.cones.length > 0 && { conic }),
    };
  }

  private nextWords(): string[] | undefined {
    const words = this.lines.next();
    if (!words || !PUNCTUATION.test(this.lines.text)) return words;
    return words.flatMap((word) => word.split(PUNCTUATION)).filter(Boolean);
  }

  /** Numbers on one line or several. Text may follow the last of them, as in "3 = mDIM". */
  private list(length: number, what: string): string[] {
    const list: string[] = [];
    while (list.length < length) {
      const words = this.nextWords() ?? this.lines.fail(`the file ends before the ${what}`);
      for (const word of words) {
        if (list.length < length) list.push(word.replace(/(?<=\d)=.*/, ''));
        else if (Number.isNaN(parseReal(word))) break;
        else this.lines.fail(`expected ${length} for the ${what}, but there are more numbers here`);
      }
    }
    return list;
  }

  private placeBlocks(sizes: string[]): void {
    let [linearRows, conicRows] = [0, 0];
    for (const word of sizes) {
      const size = this.lines.finite(word);
      if (!Number.isInteger(size) || size === 0)
        this.lines.fail(`a block's size is a whole number other than 0, not ${quote(word)}`);
      this.blocks.push({
        order: Math.abs(size),
        isDiagonal: size < 0,
        firstRow: size < 0 ? linearRows : conicRows,
      });
      if (size < 0) linearRows -= size;
      else conicRows += packedSize(size);
      this.limit('maxRows', linearRows + conicRows);
      if (size > 0) this.conic.cones.push({ type: 'semidefinite', dim: packedSize(size) });
    }
    this.constraints.lower = filled(linearRows, 0);
    this.conic.offset = filled(conicRows, 0);
  }

  private addMatrixEntry(words: string[], variableCount: number): void {
    const { lines, constraints, conic } = this;
    if (words.length < 5 || !Number.isNaN(parseReal(words[5] ?? ''))) {
      lines.fail(`an entry is a matrix, a block, a row, a column and a value, not ${quote(words.join(' '))}`);
    }
    const matrix = this.within(words[0], 0, variableCount, 'matrix');
    const { order, isDiagonal, firstRow } =
      this.blocks[this.within(words[1], 1, this.blocks.length, 'block') - 1];
    const i = this.within(words[2], 1, order, 'row') - 1;
    const j = this.within(words[3], 1, order, 'column') - 1;
    if (isDiagonal && i !== j)
      lines.fail(`block ${words[1]} is diagonal, but this entry is off its diagonal`);
    const value = packedValue(i, j, lines.finite(words[4]));
    const row = firstRow + (isDiagonal ? i : packedIndex(order, i, j));
    this.entryKeys.push((2 * row + Number(isDiagonal)) * (variableCount + 1) + matrix);
    this.limit('maxNonzeros', this.entryLines.push(lines.line));
    if (matrix > 0) addEntry(isDiagonal ? constraints.matrix : conic.matrix, row, matrix - 1, value);
    else if (isDiagonal) constraints.lower[row] = value;
    else conic.offset[row] = 0 - value;
  }

  /** Some programs add repeated entries and others keep the last, so neither can be assumed. */
  private refuseRepeats(): void {
    const { entryKeys, entryLines } = this;
    const repeated = Float64Array.from(entryKeys)
      .sort()
      .find((key, k, keys) => key === keys[k - 1]);
    if (repeated === undefined) return;
    const first = entryKeys.indexOf(repeated);
    throw new InputError(
      `line ${entryLines[first]} already gave this entry; list each entry once, in one triangle`,
      { line: entryLines[entryKeys.indexOf(repeated, first + 1)] },
    );
  }

  private within(word: string, first: number, last: number, what: string): number {
    const number = this.lines.count(word);
    if (number >= first && number <= last) return number;
    return this.lines.fail(`there is no ${what} ${number}; they are numbered from ${first} to ${last}`);
  }

  private limit(limit: keyof Limits, size: number): void {
    enforceLimit(this.limits, limit, size, { line: this.lines.line });
  }
}
