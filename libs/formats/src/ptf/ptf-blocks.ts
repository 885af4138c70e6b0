// PTF's layout: a line, with the lines below it that are indented further, is a block.
import { InputError, quote } from '@coneyard/models';
import { unquoted } from './ptf-names.js';

export interface Block {
  text: string;
  line: number;
  children: Block[];
}

const DEEPEST_NESTING = 16;
const TAB_WIDTH = 4;
const NUMBER = /^[\d.]/;
const NAME = /^['@_\p{L}]/u;
/** A comment, a quoted name, a number, a bare name, or any other character. */
const TOKEN =
  /#.*|'(?:[^'\\]|\\.){0,4096}'|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[@_\p{L}][\w\p{L}.!|@-]*|\S/gu;

export function blocksOf(source: string): Block[] {
  const root: Block = { text: '', line: 0, children: [] };
  const open = [{ block: root, indent: -1 }];
  let line = 0;
  for (const [, margin, text] of source.matchAll(/([ \t]*)([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    line++;
    if (text.trim() === '' || text[0] === '#') continue;
    const indent = margin.replaceAll('\t', ' '.repeat(TAB_WIDTH)).length;
    while (open[open.length - 1].indent >= indent) open.pop();
    if (open.length > DEEPEST_NESTING) throw new InputError('the indentation is too deep', { line });
    const block = { text, line, children: [] };
    open[open.length - 1].block.children.push(block);
    open.push({ block, indent });
  }
  return root.children;
}

/** A name, and what it is looked up by. A bare name that begins with @ stands for an item that has none. */
export interface PtfName {
  name: string;
  key: string;
}

/** The tokens of a block's first line, and then, if `continueBelow` is called, of the lines below it. */
export class PtfTokens {
  private readonly tokens: string[] = [];
  private readonly lines: number[] = [];
  private position = 0;

  constructor(private readonly block: Block) {
    this.append(block);
  }

  get next(): string | undefined {
    return this.tokens[this.position];
  }

  get atNumber(): boolean {
    return NUMBER.test(this.next ?? '');
  }

  get atName(): boolean {
    return NAME.test(this.next ?? '') && this.next !== "'";
  }

  continueBelow({ children } = this.block): this {
    for (const child of children) {
      this.append(child);
      this.continueBelow(child);
    }
    return this;
  }

  accept(token: string): boolean {
    return this.next === token && ++this.position > 0;
  }

  require(token: string): void {
    if (!this.accept(token)) this.expected(token);
  }

  requireEnd(): void {
    if (this.next !== undefined) this.expected('the end of the line');
  }

  name(): PtfName {
    if (!this.atName) this.expected('a name');
    const token = this.tokens[this.position++];
    const name = token[0] === "'" ? unquoted(token) : token[0] === '@' ? '' : token;
    return { name, key: token[0] === '@' ? token : `'${name}` };
  }

  /** Skips the `name:` that may stand before a row of a cone. */
  skipLabel(): this {
    if (this.atName && this.tokens[this.position + 1] === ':') this.position += 2;
    return this;
  }

  sign(): number | undefined {
    return this.accept('-') ? -1 : this.accept('+') ? 1 : undefined;
  }

  number(): number {
    const sign = this.sign() ?? 1;
    if (!this.atNumber || !Number.isFinite(Number(this.next))) this.expected('a finite number');
    return sign * Number(this.tokens[this.position++]);
  }

  count(): number {
    if (!/^\d{1,15}$/.test(this.next ?? '')) this.expected('a whole number');
    return this.number();
  }

  bound(): number {
    const sign = this.sign() ?? 1;
    return sign * (this.atInfinity && ++this.position ? Infinity : this.number());
  }

  get atInfinity(): boolean {
    return /^inf(inity)?$/i.test(this.next ?? '');
  }

  expected(what: string): never {
    return this.fail(
      `expected ${what}, got ${this.next === undefined ? 'the end of the line' : quote(this.next)}`,
    );
  }

  fail(reason: string): never {
    throw new InputError(reason, { line: this.lines[this.position] ?? this.lines.at(-1) });
  }

  private append({ text, line }: Block): void {
    for (const [token] of text.matchAll(TOKEN)) {
      if (token[0] === '#') return;
      this.tokens.push(token);
      this.lines.push(line);
    }
  }
}
