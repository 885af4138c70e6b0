// MOSEK's PTF. It is put in the shape of a task's data, and read from there.
import {
  areCrossed,
  crossedBounds,
  enforceLimit,
  InputError,
  keyOfBounds,
  quote,
  type BoundKey,
  type Cone,
  type Problem,
} from '@coneyard/models';
import { MOSEK_CONE_NAMES } from '../common/mosek-cones.js';
import type { ReadSettings } from '../common/read-settings.js';
import type { TaskData, Triplets } from '../mosek/task-data.js';
import { problemOfTask } from '../mosek/task-problem.js';
import { blocksOf, PtfTokens, type Block } from './ptf-blocks.js';
import { readDomain } from './ptf-domains.js';

/** Sections that say nothing about the problem. */
const PASSED_OVER = ['Solutions', 'MOSEK', 'Parameters'];

/** An inner product with a semidefinite variable: the variable, and the weights and matrices of a sum. */
type MatrixTerm = [variable: number, weights: number[], matrices: number[]];

interface Row {
  terms: Map<number, number>;
  matrixTerms: MatrixTerm[];
  constant: number;
}

const noItems = () => ({
  name: [] as string[],
  bk: [] as BoundKey[],
  bl: [] as number[],
  bu: [] as number[],
});
const noTriplets = (): Triplets => ({ subi: [], subj: [], val: [] });

export function readPtf(text: string, settings: ReadSettings): Problem {
  return new PtfParser(settings).parse(blocksOf(text));
}

class PtfParser {
  private readonly data = {
    var: { ...noItems(), type: [] as ('cont' | 'int')[] },
    con: noItems(),
    objective: undefined as TaskData['objective'],
    A: noTriplets(),
    AFE: {
      numafe: 0,
      F: noTriplets(),
      g: { subi: [] as number[], val: [] as number[] },
      barf: [] as [number, ...MatrixTerm][],
    },
    domains: { type: [] as [string, number, number[] | undefined][] },
    ACC: { name: [] as string[], domain: [] as number[], afeidx: [] as number[][] },
    barvar: { name: [] as string[], dim: [] as number[] },
    bara: [] as [number, ...MatrixTerm][],
    MatrixStore: [] as [number, number[], number[], number[]][],
  };
  private readonly declared = {
    variable: new Map<string, number>(),
    'semidefinite variable': new Map<string, number>(),
    matrix: new Map<string, number>(),
  };
  /** Cones over variables come after those of the constraints. */
  private readonly variableCones: { name: string; cone: Cone; members: number[] }[] = [];

  constructor(private readonly settings: ReadSettings) {}

  parse([task, ...sections]: Block[]): Problem {
    const heading = new PtfTokens(task);
    heading.require('Task');
    const name = heading.atName ? heading.name().name : '';
    // Sections come in any order, and each of these needs the names that those before it declare.
    const readers = new Map<string, (item: Block) => void>([
      ['Variables', (item) => this.readVariable(item)],
      ['SymmetricMatrixes', (item) => this.readMatrix(item)],
      ['Integers', (item) => this.readIntegers(item)],
      ['Objective', (item) => this.readObjective(item)],
      ['Constraints', (item) => this.readConstraint(item)],
    ]);
    const kinds = sections.map((section) => {
      const tokens = new PtfTokens(section);
      const kind = tokens.name().name.replace(/^Integer$/, 'Integers');
      if (!readers.has(kind) && !PASSED_OVER.includes(kind))
        tokens.fail(`unknown PTF section ${quote(kind)}`);
      if (kind === 'Objective' && tokens.atName) tokens.name();
      if (readers.has(kind)) tokens.requireEnd();
      return kind;
    });
    for (const [kind, read] of readers)
      sections.forEach(({ children }, k) => kinds[k] === kind && children.forEach(read));
    for (const { name, cone, members } of this.variableCones) {
      this.addCone(
        name,
        cone,
        members.map((j) => ({ terms: new Map([[j, 1]]), matrixTerms: [], constant: 0 })),
      );
    }
    return problemOfTask(name, this.data, this.settings);
  }

  private declare(kind: keyof PtfParser['declared'], key: string, tokens: PtfTokens): number {
    const known = this.declared[kind];
    if (known.has(key)) tokens.fail(`the ${kind} ${quote(key.replace(/^'/, ''))} is declared twice`);
    return known.set(key, known.size).size - 1;
  }

  private lookUp(kind: keyof PtfParser['declared'], tokens: PtfTokens): number {
    const { name, key } = tokens.name();
    return this.declared[kind].get(key) ?? tokens.fail(`the ${kind} ${quote(name || key)} is not declared`);
  }

  /** Returns the index of a scalar variable. */
  private readVariable(block: Block): number | undefined {
    const { var: variables, barvar } = this.data;
    const tokens = new PtfTokens(block);
    const { name, key } = tokens.next === '[' ? { name: '', key: `@${block.line}` } : tokens.name();
    const domain = tokens.next === '[' ? readDomain(tokens) : { lower: -Infinity, upper: Infinity };
    if ('cone' in domain) {
      tokens.requireEnd();
      const members = block.children.map(
        (child) => this.readVariable(child) ?? tokens.fail('a cone holds only scalar variables'),
      );
      requireRowCount(domain.cone.dim, members.length, block);
      return void this.variableCones.push({ name, cone: domain.cone, members });
    }
    tokens.continueBelow().requireEnd();
    if ('matrixOrder' in domain) {
      this.declare('semidefinite variable', key, tokens);
      barvar.name.push(name);
      return void barvar.dim.push(domain.matrixOrder);
    }
    enforceLimit(this.settings.limits, 'maxVariables', variables.type.push('cont'), { line: block.line });
    addBounded(variables, 'variable', name, domain, block);
    return this.declare('variable', key, tokens);
  }

  private readMatrix(block: Block): void {
    const tokens = new PtfTokens(block).continueBelow();
    this.declare('matrix', tokens.name().key, tokens);
    tokens.require('SYMMAT');
    tokens.require('(');
    const [order, rows, cols, values] = [tokens.count(), [] as number[], [] as number[], [] as number[]];
    for (tokens.require(')'); tokens.accept('('); tokens.require(')')) {
      rows.push(tokens.count());
      tokens.require(',');
      cols.push(tokens.count());
      tokens.require(',');
      values.push(tokens.number());
    }
    tokens.requireEnd();
    this.data.MatrixStore.push([order, rows, cols, values]);
  }

  private readIntegers(block: Block): void {
    const tokens = new PtfTokens(block).continueBelow();
    while (tokens.next !== undefined) this.data.var.type[this.lookUp('variable', tokens)] = 'int';
  }

  private readObjective(block: Block): void {
    const tokens = new PtfTokens(block).continueBelow();
    if (this.data.objective) tokens.fail('there is an objective already');
    const sense = tokens.accept('Minimize')
      ? 'min'
      : tokens.accept('Maximize')
        ? 'max'
        : tokens.expected('Minimize or Maximize');
    const rows = this.readRows(tokens);
    requireRowCount(1, rows.length, block);
    const [{ terms, matrixTerms, constant }] = rows;
    const c = { subj: [...terms.keys()], val: [...terms.values()] };
    this.data.objective = { sense, c, cfix: constant, barc: matrixTerms };
  }

  private readConstraint(block: Block): void {
    const tokens = new PtfTokens(block);
    const name = tokens.atName ? tokens.name().name : '';
    const domain = readDomain(tokens);
    if ('matrixOrder' in domain) return tokens.fail('a semidefinite constraint is written with SVECPSD');
    // The lines below either continue the row that begins on this one, or are a row each.
    const isInline = tokens.next !== undefined || (block.children.length === 0 && !('cone' in domain));
    const rows = isInline
      ? this.readRows(tokens.continueBelow())
      : block.children.flatMap((child) => this.readRows(new PtfTokens(child).continueBelow().skipLabel()));
    requireRowCount('cone' in domain ? domain.cone.dim : 1, rows.length, block);
    if ('cone' in domain) return this.addCone(name, domain.cone, rows);
    const { con, A, bara } = this.data;
    const [row] = rows;
    addRow(A, bara, con.bk.length, row);
    addBounded(
      con,
      'constraint',
      name,
      { lower: domain.lower - row.constant, upper: domain.upper - row.constant },
      block,
    );
  }

  private addCone(name: string, { type, dim, alpha }: Cone, rows: Row[]): void {
    const { AFE, ACC, domains } = this.data;
    ACC.name.push(name);
    ACC.domain.push(domains.type.push([MOSEK_CONE_NAMES[type], dim, alpha]) - 1);
    ACC.afeidx.push(
      rows.map((row) => {
        addRow(AFE.F, AFE.barf, AFE.numafe, row);
        AFE.g.subi.push(AFE.numafe);
        AFE.g.val.push(row.constant);
        return AFE.numafe++;
      }),
    );
  }

  /** Expressions between semicolons, up to the last token. */
  private readRows(tokens: PtfTokens): Row[] {
    const rows = [this.readRow(tokens)];
    while (tokens.accept(';')) rows.push(this.readRow(tokens));
    return rows;
  }

  private readRow(tokens: PtfTokens): Row {
    const row: Row = { terms: new Map(), matrixTerms: [], constant: 0 };
    for (let isFirst = true; tokens.next !== undefined && tokens.next !== ';'; isFirst = false) {
      const sign = tokens.sign() ?? (isFirst ? 1 : tokens.expected('+ or -'));
      const coefficient = tokens.atNumber ? tokens.number() : undefined;
      const value = sign * (coefficient ?? 1);
      if (tokens.accept('<')) {
        addMatrixTerm(row, this.readMatrixTerm(tokens, value));
      } else if (tokens.atName || coefficient === undefined) {
        const j = this.lookUp('variable', tokens);
        row.terms.set(j, (row.terms.get(j) ?? 0) + value);
      } else {
        row.constant += value;
      }
    }
    return row;
  }

  /** `2 M0 + M1; X>` */
  private readMatrixTerm(tokens: PtfTokens, factor: number): MatrixTerm {
    const [weights, matrices]: number[][] = [[], []];
    while (!tokens.accept(';')) {
      const sign = tokens.sign() ?? (weights.length === 0 ? 1 : tokens.expected('+, - or ;'));
      weights.push(factor * sign * (tokens.atNumber ? tokens.number() : 1));
      matrices.push(this.lookUp('matrix', tokens));
    }
    const variable = this.lookUp('semidefinite variable', tokens);
    tokens.require('>');
    return [variable, weights, matrices];
  }
}

function requireRowCount(needed: number, given: number, { line }: Block): void {
  if (given !== needed) throw new InputError(`this has ${given} rows but needs ${needed}`, { line });
}

/** A task holds one term for each row and variable, so a second joins the first. */
function addMatrixTerm({ matrixTerms }: Row, [variable, weights, matrices]: MatrixTerm): void {
  const place = matrixTerms.findLastIndex(([known]) => known === variable);
  if (place < 0) return void matrixTerms.push([variable, weights, matrices]);
  matrixTerms[place] = [
    variable,
    matrixTerms[place][1].concat(weights),
    matrixTerms[place][2].concat(matrices),
  ];
}

function addRow(matrix: Triplets, matrixTerms: [number, ...MatrixTerm][], index: number, row: Row): void {
  for (const [j, value] of row.terms) {
    matrix.subi.push(index);
    matrix.subj.push(j);
    matrix.val.push(value);
  }
  for (const term of row.matrixTerms) matrixTerms.push([index, ...term]);
}

function addBounded(
  items: ReturnType<typeof noItems>,
  kind: string,
  name: string,
  { lower, upper }: { lower: number; upper: number },
  { line }: Block,
): void {
  if (areCrossed(lower, upper))
    throw new InputError(crossedBounds(`${kind} ${quote(name)}`, lower, upper), { line });
  items.name.push(name);
  items.bk.push(keyOfBounds(lower === -Infinity ? null : lower, upper === Infinity ? null : upper));
  items.bl.push(lower);
  items.bu.push(upper);
}
