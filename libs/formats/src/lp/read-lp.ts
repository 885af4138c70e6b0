// The LP format of CPLEX, as Gurobi, HiGHS, MOSEK, GLPK, PuLP and Pyomo also write it.
import { areCrossed, crossedBounds, InputError, quote, type Problem } from '@coneyard/models';
import { boundOrInfinity } from '../common/infinite-bounds.js';
import {
  addQuadraticEntry,
  addTerm,
  emptyExpression,
  ProblemDraft,
  type DraftVariable,
  type Expression,
} from '../common/problem-draft.js';
import type { ReadSettings } from '../common/read-settings.js';
import { REFUSALS } from '../common/refusals.js';
import { LpTokens } from './lp-tokens.js';

const SENSE = /^(min|max)(imi[sz]e|imum)?$/i;
const INFINITY = /^inf(inity)?$/i;
/** Each section's spellings. The longer of two that begin alike comes first. */
const HEADINGS = {
  nonlinear: 'general constraints?|gen(?:eral)? ?cons|pwlobj|pwl|scenario',
  constraints: String.raw`subject[ \t]+to|such[ \t]+that|s\.t\.|st\.?|lazy constraints|user cuts`,
  bounds: 'bounds?',
  integers: 'generals?|gen|integers?',
  binaries: 'binary|binaries|bin',
  semicontinuous: 'semi-continuous|semis?',
  sets: 'sos',
  end: 'end',
};
type Section = keyof typeof HEADINGS;
const HEADING = new RegExp(
  `(?:${Object.entries(HEADINGS)
    .map(([section, spellings]) => `(?<${section}>${spellings})`)
    .join('|')})(?![^\\s\\\\])`,
  'iy',
);

/** -1 for at most, 0 for equal and 1 for at least. */
type Relation = -1 | 0 | 1;

export function opensLp(text: string): boolean {
  return SENSE.test(new LpTokens(text).peek().text);
}

export function readLp(text: string, settings: ReadSettings): Problem {
  return new LpParser(text, settings).parse();
}

/** The bounds that `expression relation value` sets. */
function sideOf(relation: Relation, value: number): { lower?: number; upper?: number } {
  return { ...(relation >= 0 && { lower: value }), ...(relation <= 0 && { upper: value }) };
}

class LpParser {
  private readonly tokens: LpTokens;
  private readonly draft: ProblemDraft;
  private readonly variables = new Map<string, DraftVariable>();
  private readonly boundLines = new Map<DraftVariable, number>();
  private readonly binaries: DraftVariable[] = [];
  private readonly semicontinuous: DraftVariable[] = [];

  constructor(
    text: string,
    private readonly settings: ReadSettings,
  ) {
    this.tokens = new LpTokens(text);
    this.draft = new ProblemDraft(settings, () => ({ line: this.tokens.line }));
  }

  parse(): Problem {
    const { tokens, draft } = this;
    draft.sense = /^max/i.test(tokens.take().text) ? 'maximize' : 'minimize';
    if (/^multi-objectives/i.test(tokens.source.slice(tokens.peek().at)))
      tokens.fail('several objectives are not supported');
    tokens.accept(':');
    this.readLabel();
    draft.objective = this.readExpression();
    let section: Section | undefined;
    while (section !== 'end') {
      const heading = this.heading();
      if (heading) tokens.skipTo(heading.end);
      else if (tokens.peek().kind === 'end') tokens.fail('the file ends without End, so it may be cut short');
      else this.readItem(section ?? tokens.expected('+, - or Subject To'));
      section = heading?.section ?? section;
    }
    if (draft.variables.length === 0) tokens.fail(REFUSALS.noVariables);
    this.settleBounds();
    return draft.toProblem();
  }

  /** The heading that the next token begins. Variables and constraints may have the same names as sections. */
  private heading(): { section: Section; end: number } | undefined {
    const { tokens } = this;
    const { kind, text, at, startsLine } = tokens.peek();
    if (kind !== 'name' || !startsLine) return undefined;
    HEADING.lastIndex = at;
    const groups = HEADING.exec(tokens.source)?.groups;
    if (!groups) return undefined;
    const end = HEADING.lastIndex;
    const next = tokens.peek(1);
    const isUsed = !next.startsLine && /^(:|[<>=]|free$)/i.test(next.text);
    if (isUsed || (this.variables.has(text) && /[ \t]/.test(tokens.source[at - 1]))) return undefined;
    return { section: Object.keys(groups).find((section) => groups[section]) as Section, end };
  }

  private readItem(section: Section): void {
    const { tokens } = this;
    if (section === 'constraints') return this.readConstraint();
    if (section === 'bounds') return this.readBound();
    if (section === 'sets') tokens.fail('special ordered sets are not supported');
    if (section === 'nonlinear')
      tokens.fail('general constraints, scenarios and piecewise-linear terms are not supported');
    const variable = this.readVariable();
    if (section === 'semicontinuous') {
      if (!this.settings.relax) tokens.fail(REFUSALS.semicontinuous);
      this.semicontinuous.push(variable);
      return;
    }
    variable.isInteger = true;
    if (section === 'binaries') this.binaries.push(variable);
  }

  private readLabel(): string {
    const { tokens } = this;
    if (tokens.peek().kind === 'symbol' || tokens.peek(1).text[0] !== ':') return '';
    const name = tokens.take().text;
    tokens.take();
    return name;
  }

  private readConstraint(): void {
    const { tokens } = this;
    const name = this.readLabel();
    const before = this.readLeadingBound();
    const expression = this.readExpression();
    const hasRightSide = !before || this.startsRelation(0);
    const after = hasRightSide ? sideOf(this.readRelation(), this.readValue()) : {};
    const { lower = -Infinity, upper = Infinity } = this.bothSides(before, after);
    const next = tokens.peek();
    if (next.text === '->') tokens.fail('indicator constraints are not supported');
    if (hasRightSide && !next.startsLine && next.kind !== 'end' && tokens.peek(1).text[0] !== ':') {
      tokens.expected('the end of the constraint, since its right side is one number');
    }
    requireInterval(`constraint ${quote(name)}`, lower, upper, tokens.line);
    this.draft.addConstraint(name, expression, lower, upper);
  }

  private readBound(): void {
    const before = this.readLeadingBound();
    const variable = this.readVariable();
    if (!before && /^free$/i.test(this.tokens.peek().text)) {
      this.tokens.take();
      Object.assign(variable, { lower: -Infinity, upper: Infinity });
    } else {
      const after = !before || this.startsRelation(0) ? sideOf(this.readRelation(), this.readValue()) : {};
      Object.assign(variable, this.bothSides(before, after));
    }
    this.boundLines.set(variable, this.tokens.line);
  }

  private bothSides(before: ReturnType<typeof sideOf> = {}, after: ReturnType<typeof sideOf>): typeof after {
    if (Object.keys(before).some((side) => side in after))
      this.tokens.fail('the two comparisons must point the same way');
    return { ...before, ...after };
  }

  /** The `2 <=` of `2 <= x`. It is no bound where only a number follows, as in the empty constraint `0 >= -1`. */
  private readLeadingBound(): ReturnType<typeof sideOf> | undefined {
    const { tokens } = this;
    const valueEnd = (start: number) => {
      const at = start + (/^[+-]$/.test(tokens.peek(start).text) ? 1 : 0);
      return tokens.peek(at).kind === 'number' || INFINITY.test(tokens.peek(at).text) ? at + 1 : undefined;
    };
    const relationAt = valueEnd(0);
    if (relationAt === undefined || !this.startsRelation(relationAt)) return undefined;
    const secondEnd = valueEnd(relationAt + 1);
    if (secondEnd !== undefined && tokens.peek(secondEnd).startsLine) return undefined;
    const value = this.readValue();
    return sideOf(-this.readRelation() as Relation, value);
  }

  private startsRelation(distance: number): boolean {
    return /^[<>=]/.test(this.tokens.peek(distance).text);
  }

  private readRelation(): Relation {
    if (!this.startsRelation(0)) this.tokens.expected('+, -, <=, >= or =');
    const { text } = this.tokens.take();
    return text.includes('<') ? -1 : text.includes('>') ? 1 : 0;
  }

  /** A bound or a right side, which may be infinite. */
  private readValue(): number {
    const { tokens } = this;
    const sign = this.readSign() ?? 1;
    const isInfinite = INFINITY.test(tokens.peek().text);
    if (!isInfinite && tokens.peek().kind !== 'number') tokens.expected('a number');
    const { text } = tokens.take();
    return sign * (isInfinite ? Infinity : boundOrInfinity(Number(text)));
  }

  private readSign(): number | undefined {
    let sign: number | undefined;
    for (;;) {
      if (this.tokens.accept('-')) sign = -(sign ?? 1);
      else if (this.tokens.accept('+')) sign ??= 1;
      else return sign;
    }
  }

  private readCoefficient(): number | undefined {
    if (this.tokens.peek().kind !== 'number') return undefined;
    const { text } = this.tokens.take();
    return Number.isFinite(Number(text))
      ? Number(text)
      : this.tokens.fail(`expected a finite number, got ${quote(text)}`);
  }

  private startsVariable(): boolean {
    return this.tokens.peek().kind === 'name' && !this.heading() && this.tokens.peek(1).text[0] !== ':';
  }

  private readExpression(): Expression {
    const { tokens } = this;
    const expression = emptyExpression();
    for (let isFirst = true; ; isFirst = false) {
      const sign = this.readSign();
      if (sign === undefined && !isFirst) return expression;
      const coefficient = this.readCoefficient();
      const value = (sign ?? 1) * (coefficient ?? 1);
      if (coefficient !== undefined && tokens.accept('*') && !this.startsVariable())
        tokens.expected('a variable');
      if (tokens.accept('[')) this.readQuadraticTerms(expression, value);
      else if (this.startsVariable()) addTerm(expression, this.readVariable().index, value);
      else if (coefficient !== undefined) expression.constant += value;
      else return sign === undefined ? expression : tokens.expected('a number or a variable');
      if (/^[*^]$/.test(tokens.peek().text)) tokens.fail('quadratic terms belong between [ and ]');
    }
  }

  /** `a x^2 + b x * y ]`, with or without `/ 2`. */
  private readQuadraticTerms(expression: Expression, factor: number): void {
    const { tokens } = this;
    const terms: [i: number, j: number, value: number][] = [];
    while (!tokens.accept(']')) {
      const sign = this.readSign() ?? (terms.length === 0 ? 1 : tokens.expected('+, - or ]'));
      const value = sign * (this.readCoefficient() ?? 1);
      const i = this.readVariable().index;
      if (tokens.accept('*')) terms.push([i, this.readVariable().index, value]);
      else if (tokens.accept('^') && this.readCoefficient() === 2) terms.push([i, i, value]);
      else tokens.fail('a term between [ and ] is a square, such as x^2, or a product, such as x * y');
    }
    const divisor = tokens.accept('/')
      ? this.readCoefficient() || tokens.fail('expected a divisor after ] /')
      : 1;
    for (const [i, j, value] of terms)
      addQuadraticEntry(expression, i, j, ((i === j ? 2 : 1) * factor * value) / divisor);
  }

  /** A variable is declared by its first use, and is nonnegative until a bound says otherwise. */
  private readVariable(): DraftVariable {
    if (this.tokens.peek().kind !== 'name') this.tokens.expected('a variable');
    const { text: name } = this.tokens.take();
    const variable = this.variables.get(name) ?? this.draft.addVariable(name, 0);
    this.variables.set(name, variable);
    return variable;
  }

  private settleBounds(): void {
    for (const each of this.binaries)
      [each.lower, each.upper] = [Math.max(each.lower, 0), Math.min(each.upper, 1)];
    for (const [{ name, lower, upper }, line] of this.boundLines)
      requireInterval(`variable ${quote(name)}`, lower, upper, line);
    for (const each of this.semicontinuous)
      [each.lower, each.upper] = [Math.min(each.lower, 0), Math.max(each.upper, 0)];
  }
}

function requireInterval(what: string, lower: number, upper: number, line: number): void {
  if (lower === Infinity || upper === -Infinity)
    throw new InputError(`${what} is bounded to an infinite value`, { line });
  if (areCrossed(lower, upper)) throw new InputError(crossedBounds(what, lower, upper), { line });
}
