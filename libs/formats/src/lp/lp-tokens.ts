import { InputError, quote } from '@coneyard/models';

export interface LpToken {
  kind: 'number' | 'name' | 'symbol' | 'end';
  text: string;
  /** Where it starts in the file. */
  at: number;
  line: number;
  startsLine: boolean;
}

const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?`;
const SYMBOL = String.raw`->|[<>]=?|=[<>=]?|::?|[-+*^/[\]]`;
/** Gurobi's names may hold a pair of brackets, as in x[0,1]. */
const NAME = String.raw`(?:[^\s+\-*^<>=:[\]\\]|\[[^\s[\]]*\]){1,1024}`;
const TOKEN = new RegExp(`(${NUMBER})|(${SYMBOL})|${NAME}`, 'y');
/** Blanks within a line, a comment, or the end of a line. */
const GAP = /[^\S\r\n]+|\\[^\r\n]*|(\r\n?|\n)/y;

/** The tokens of an LP file, read as they are needed. */
export class LpTokens {
  private readonly ahead: LpToken[] = [];
  private position = 0;
  private scanLine = 1;
  private isLineStart = true;
  /** The line of the token last taken. */
  line = 1;

  constructor(readonly source: string) {}

  peek(distance = 0): LpToken {
    while (this.ahead.length <= distance) this.ahead.push(this.scan());
    return this.ahead[distance];
  }

  take(): LpToken {
    const token = this.peek();
    this.ahead.shift();
    this.line = token.line;
    return token;
  }

  /** Takes the next token if it is this symbol. */
  accept(symbol: string): boolean {
    return this.peek().text === symbol && Boolean(this.take());
  }

  /** Takes every token that starts before `end`. */
  skipTo(end: number): void {
    while (this.peek().at < end) this.take();
  }

  expected(what: string): never {
    const { kind, text, line } = this.peek();
    throw new InputError(`expected ${what}, got ${kind === 'end' ? 'the end of the file' : quote(text)}`, {
      line,
    });
  }

  fail(reason: string): never {
    throw new InputError(reason, { line: this.line });
  }

  private scan(): LpToken {
    for (GAP.lastIndex = this.position; ;) {
      const gap = GAP.exec(this.source);
      if (!gap) break;
      this.position = GAP.lastIndex;
      if (!gap[1]) continue;
      this.scanLine++;
      this.isLineStart = true;
    }
    const place = { at: this.position, line: this.scanLine, startsLine: this.isLineStart };
    this.isLineStart = false;
    TOKEN.lastIndex = this.position;
    const match = TOKEN.exec(this.source);
    if (!match) return { kind: 'end', text: '', ...place };
    this.position = TOKEN.lastIndex;
    return { kind: match[1] ? 'number' : match[2] ? 'symbol' : 'name', text: match[0], ...place };
  }
}
