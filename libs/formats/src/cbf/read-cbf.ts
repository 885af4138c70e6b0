import {
  enforceLimit,
  type Limits,
  coneFault,
  hasWeights,
  totalDim,
  CONE_TYPES,
  MatrixVariables,
  matrixOrder,
  packedIndex,
  packedSize,
  packedValue,
  type Cone,
  type Problem,
  addEntry,
  emptyMatrix,
  filled,
  outOfRange,
  quote,
} from '@coneyard/models';
import type { ReadSettings } from '../common/read-settings.js';
import { REFUSALS } from '../common/refusals.js';
import { LineReader } from '../text/line-reader.js';
import { assembleCbf, type CbfMatrices, type CbfModel } from './assemble.js';
import { CBF_CONE_NAMES } from './cone-names.js';

const NEWEST_VERSION = 4;
const CONE_BY_NAME = new Map(CONE_TYPES.map((type) => [CBF_CONE_NAMES[type], type]));

export function readCbf(text: string, settings: ReadSettings): Problem {
  return new CbfParser(text, settings).parse();
}

class CbfParser {
  private readonly lines: LineReader;
  private readonly seen = new Set<string>();
  private readonly weightTables = new Map<string, number[][]>();
  private block = '';
  private readonly model: CbfModel = {
    objective: { sense: 'minimize', linear: [] },
    variableCones: [],
    integer: [],
    rowCones: [],
    matrix: emptyMatrix(),
    offset: [],
  };
  private readonly matrices: CbfMatrices = {
    variables: new MatrixVariables(0, []),
    costs: [],
    inequalities: { matrix: emptyMatrix(), offset: [], cones: [] },
  };
  /** The first row of each constraint of PSDCON. */
  private readonly inequalityRows: number[] = [];

  constructor(
    text: string,
    private readonly settings: ReadSettings,
  ) {
    this.lines = new LineReader(text, '#');
  }

  parse(): Problem {
    // CHANGE begins a further instance; only the first is read.
    for (let words = this.lines.next(); words && words[0] !== 'CHANGE'; words = this.lines.next()) {
      const keyword = words.join(' ');
      if (this.seen.has(keyword)) this.lines.fail(`a second ${keyword} block`);
      this.seen.add(keyword);
      this.readBlock(keyword);
    }
    if (!this.seen.has('OBJSENSE')) this.lines.fail('the file ends without an OBJSENSE block');
    if (this.model.objective.linear.length + this.matrices.variables.size === 0)
      this.lines.fail(REFUSALS.noVariables);
    return assembleCbf(this.model, this.matrices);
  }

  private readBlock(keyword: string): void {
    const { lines, model, matrices } = this;
    const previous = this.block;
    this.block = keyword;
    switch (keyword) {
      case 'VER':
        return this.readVersion();
      case 'POWCONES':
      case 'POW*CONES':
        return this.readWeights();
      case 'OBJSENSE':
        return this.readSense();
      case 'VAR':
        model.variableCones = this.readCones('maxVariables');
        model.objective.linear = filled(totalDim(model.variableCones), 0);
        return this.placeMatrixVariables(matrices.variables.orders);
      case 'PSDVAR':
        return this.placeMatrixVariables(this.readOrders('maxVariables'));
      case 'PSDCON':
        return this.readInequalities();
      case 'CON':
        model.rowCones = this.readCones('maxRows');
        model.offset = filled(totalDim(model.rowCones), 0);
        return;
      case 'INT':
        return this.readEntries(1, ([col]) => model.integer.push(this.variable(col)));
      case 'OBJACOORD':
        return this.readEntries(2, ([col, value]) => {
          model.objective.linear[this.variable(col)] += lines.finite(value);
        });
      case 'OBJBCOORD':
        model.objective.constant = lines.finite(this.fields(1)[0]);
        return;
      case 'ACOORD':
        return this.readEntries(3, ([row, col, value]) =>
          addEntry(model.matrix, this.row(row), this.variable(col), lines.finite(value)),
        );
      case 'BCOORD':
        return this.readEntries(2, ([row, value]) => (model.offset[this.row(row)] += lines.finite(value)));
      case 'OBJFCOORD':
        return this.readEntries(4, (entry) => matrices.costs.push(this.variableEntry(entry)));
      case 'FCOORD':
        return this.readEntries(5, ([row, ...entry]) =>
          addEntry(model.matrix, this.row(row), ...this.variableEntry(entry)),
        );
      case 'HCOORD':
        return this.readEntries(5, ([constraint, col, ...entry]) => {
          const [row, value] = this.inequalityEntry([constraint, ...entry]);
          addEntry(matrices.inequalities.matrix, row, this.variable(col), value);
        });
      case 'DCOORD':
        return this.readEntries(4, (entry) => {
          const [row, value] = this.inequalityEntry(entry);
          matrices.inequalities.offset[row] += value;
        });
    }
    if (/^[\d+-.]/.test(keyword)) {
      lines.fail(`${previous} has more lines than it declares`);
    } else {
      lines.fail(`unknown CBF keyword ${quote(keyword)}`);
    }
  }

  private readVersion(): void {
    const version = this.lines.count(this.fields(1)[0]);
    if (version < 1 || version > NEWEST_VERSION) {
      this.lines.fail(`CBF version ${version} is not known; versions 1 to ${NEWEST_VERSION} are`);
    }
  }

  private readSense(): void {
    const [sense] = this.fields(1);
    if (sense !== 'MIN' && sense !== 'MAX') this.lines.fail(`expected MIN or MAX, got ${quote(sense)}`);
    this.model.objective.sense = sense === 'MIN' ? 'minimize' : 'maximize';
  }

  private readWeights(): void {
    const [vectorCount, declared] = this.fields(2).map((word) => this.lines.count(word));
    this.limit('maxRows', Math.max(vectorCount, declared));
    const table: number[][] = [];
    let total = 0;
    while (table.length < vectorCount) {
      const weights: number[] = [];
      this.readEntries(1, ([word]) => {
        const weight = this.lines.finite(word);
        if (weight <= 0) this.lines.fail(`weights must be positive, got ${weight}`);
        weights.push(weight);
      });
      total += weights.length;
      table.push(weights);
    }
    if (total !== declared) this.lines.fail(`${this.block} declares ${declared} weights but lists ${total}`);
    this.weightTables.set(this.block, table);
  }

  private readCones(limit: keyof Limits): Cone[] {
    const [declared, coneCount] = this.fields(2).map((word) => this.lines.count(word));
    this.limit(limit, Math.max(declared, coneCount));
    const cones: Cone[] = [];
    let total = 0;
    for (let k = 0; k < coneCount; k++) {
      const [name, size] = this.fields(2);
      const dim = this.lines.count(size);
      total += dim;
      if (total > declared)
        this.lines.fail(`the cones of ${this.block} exceed its declared size, ${declared}`);
      if (dim > 0) cones.push(this.cone(name, dim));
    }
    if (total < declared)
      this.lines.fail(`${this.block} declares size ${declared} but its cones add up to ${total}`);
    return cones;
  }

  private cone(word: string, dim: number): Cone {
    const [, entry, name = word] = /^@(\d+):(.+)$/.exec(word) ?? [];
    const type = CONE_BY_NAME.get(name);
    if (!type || hasWeights(type) !== (entry !== undefined)) {
      return this.lines.fail(`the cone ${quote(word)} is not supported`);
    }
    const cone: Cone = { type, dim };
    if (entry !== undefined) {
      const table = this.weightTables.get(`${name}CONES`) ?? [];
      cone.alpha =
        table[Number(entry)] ?? this.lines.fail(outOfRange(+entry, table.length, `${name}CONES entry`));
    }
    const fault = coneFault(cone);
    return fault ? this.lines.fail(fault.reason) : cone;
  }

  private readOrders(limit: keyof Limits): number[] {
    const orders: number[] = [];
    let total = 0;
    this.readEntries(1, ([word]) => {
      const order = this.lines.count(word) || this.lines.fail('a matrix has an order of at least 1');
      this.limit(limit, (total += packedSize(order)));
      orders.push(order);
    });
    return orders;
  }

  /** Their columns follow those of VAR, which may come before or after PSDVAR. */
  private placeMatrixVariables(orders: readonly number[]): void {
    if (this.block === 'VAR' && (this.seen.has('OBJFCOORD') || this.seen.has('FCOORD')))
      this.lines.fail('VAR must come before OBJFCOORD and FCOORD');
    this.matrices.variables = new MatrixVariables(this.model.objective.linear.length, orders);
  }

  private readInequalities(): void {
    const { inequalities } = this.matrices;
    let rowCount = 0;
    for (const dim of this.readOrders('maxRows').map(packedSize)) {
      this.inequalityRows.push(rowCount);
      inequalities.cones.push({ type: 'semidefinite', dim });
      rowCount += dim;
    }
    inequalities.offset = filled(rowCount, 0);
  }

  private variableEntry([word, ...entry]: string[]): [column: number, coefficient: number] {
    const { variables } = this.matrices;
    const variable = this.index(word, variables.orders.length, 'semidefinite variable');
    return variables.term(variable, ...this.matrixEntry(entry, variables.orders[variable]));
  }

  private inequalityEntry([word, ...entry]: string[]): [row: number, value: number] {
    const constraint = this.index(word, this.inequalityRows.length, 'semidefinite constraint');
    const order = matrixOrder(this.matrices.inequalities.cones[constraint].dim);
    const [i, j, value] = this.matrixEntry(entry, order);
    return [this.inequalityRows[constraint] + packedIndex(order, i, j), packedValue(i, j, value)];
  }

  private matrixEntry([i, j, value]: string[], order: number): [i: number, j: number, value: number] {
    return [
      this.index(i, order, 'matrix row'),
      this.index(j, order, 'matrix column'),
      this.lines.finite(value),
    ];
  }

  /** Reads a count, then that many lines of `width` fields. */
  private readEntries(width: number, take: (fields: string[]) => void): void {
    const count = this.lines.count(this.fields(1)[0]);
    this.limit('maxNonzeros', count);
    for (let k = 0; k < count; k++) take(this.fields(width));
  }

  private fields(width: number): string[] {
    const words = this.lines.next() ?? this.lines.fail(`the file ends in the middle of ${this.block}`);
    if (words.length !== width) {
      const expected = width === 1 ? 'one field' : `${width} fields`;
      this.lines.fail(`${this.block} needs ${expected} on this line, got ${quote(words.join(' '))}`);
    }
    return words;
  }

  private variable(word: string): number {
    return this.index(word, this.model.objective.linear.length, 'variable');
  }

  private row(word: string): number {
    return this.index(word, this.model.offset.length, 'constraint');
  }

  private index(word: string, size: number, kind: string): number {
    const index = this.lines.count(word);
    return index < size ? index : this.lines.fail(outOfRange(index, size, kind));
  }

  private limit(limit: keyof Limits, size: number): void {
    enforceLimit(this.settings.limits, limit, size, { line: this.lines.line });
  }
}
