import {
  InputError,
  enforceLimit,
  LimitError,
  type Limits,
  type Problem,
  addEntry,
  emptyMatrix,
  quote,
} from '@coneyard/models';
import { mosekConeType } from '../common/mosek-cones.js';
import type { ReadSettings } from '../common/read-settings.js';
import { REFUSALS } from '../common/refusals.js';
import { assembleMps, type MpsColumn, type MpsModel, type MpsRow } from './assemble.js';
import { BOUND_TYPES } from './bounds.js';
import { MpsLines } from './mps-lines.js';
import { QuadraticTerms } from './quadratic-terms.js';

const QUADRATIC_SECTIONS = ['QUADOBJ', 'QMATRIX', 'QSECTION', 'QCMATRIX'];
/** PuLP states a maximisation in no other way than by this comment, before the first section. */
const SENSE_COMMENT = /^[ \t]*\*[ \t]*SENSE[ \t]*:[ \t]*MAX/im;
const UNSUPPORTED_SECTIONS = new Map([
  ['SOS', 'special ordered sets are not supported'],
  ['INDICATORS', 'indicator constraints are not supported'],
]);
const WITH_ARGUMENTS = ['NAME', 'OBJSENSE', 'OBJSENS', 'OBJNAME', 'QSECTION', 'QCMATRIX', 'CSECTION'];
const SECTIONS = new Set([
  ...['ROWS', 'LAZYCONS', 'COLUMNS', 'RHS', 'RANGES', 'BOUNDS', 'ENDATA'],
  ...WITH_ARGUMENTS,
  ...QUADRATIC_SECTIONS,
  ...UNSUPPORTED_SECTIONS.keys(),
]);

/** Reads blank-separated fields, and falls back on fixed columns, where names may hold spaces. */
export function readMps(text: string, settings: ReadSettings): Problem {
  const faults: InputError[] = [];
  for (const fixed of [false, true]) {
    let model: MpsModel;
    try {
      model = new MpsParser(text, settings, fixed).parse();
    } catch (error) {
      if (!(error instanceof InputError) || error instanceof LimitError) throw error;
      faults.push(error);
      continue;
    }
    return assembleMps(model);
  }
  // The reading that got further is the one the file was written for.
  const [free, fixed] = faults;
  throw (fixed.line ?? 0) > (free.line ?? 0) ? fixed : free;
}

class MpsParser {
  private readonly lines: MpsLines;
  private section = '';
  private ended = false;
  private objectiveName?: string;
  /** Rows of type N. One is the objective; the others constrain nothing and are dropped. */
  private readonly freeRows = new Set<string>();
  private betweenMarkers = false;
  /** The name of the first RHS, RANGES and BOUNDS set; later sets are alternatives to it. */
  private readonly firstSet = new Map<string, string>();
  /** The row that the current quadratic section belongs to. */
  private quadraticRow?: string;
  private readonly quadratics = new Map<string | undefined, QuadraticTerms>();
  private quadraticCount = 0;
  private readonly model: MpsModel = {
    sense: 'minimize',
    constant: 0,
    rows: new Map(),
    columns: new Map(),
    matrix: emptyMatrix(),
    quadratic: emptyMatrix(),
    quadraticRows: [],
    cones: [],
  };

  constructor(
    text: string,
    private readonly settings: ReadSettings,
    private readonly fixed: boolean,
  ) {
    this.lines = new MpsLines(text);
    const opening = text.slice(0, text.search(/^[ \t]*[^*\s]/m));
    if (SENSE_COMMENT.test(opening)) this.model.sense = 'maximize';
  }

  parse(): MpsModel {
    const { lines } = this;
    for (let words = lines.next(); words; words = lines.next()) {
      const keyword = words[0].toUpperCase();
      // Some writers put Q after a first ENDATA.
      if (this.ended && !QUADRATIC_SECTIONS.includes(keyword)) continue;
      if (this.isHeader(keyword, words.length)) this.beginSection(keyword, words.slice(1));
      else this.readData(words);
    }
    if (!this.ended) lines.fail('the file ends without ENDATA, so it may be cut short');
    if (this.model.columns.size === 0) lines.fail(REFUSALS.noVariables);
    this.placeQuadratics();
    return this.model;
  }

  private isHeader(keyword: string, wordCount: number): boolean {
    if (!SECTIONS.has(keyword)) return false;
    if (this.section === '') return true;
    if (wordCount === 1) return !this.lines.indented || !['CSECTION', 'OBJNAME'].includes(this.section);
    return !this.lines.indented && WITH_ARGUMENTS.includes(keyword);
  }

  private beginSection(keyword: string, words: string[]): void {
    const { lines, model } = this;
    const refusal = UNSUPPORTED_SECTIONS.get(keyword);
    if (refusal) lines.fail(`${refusal} (${keyword})`);
    this.section = keyword === 'OBJSENS' ? 'OBJSENSE' : keyword;
    this.ended = keyword === 'ENDATA';
    if (QUADRATIC_SECTIONS.includes(keyword)) return this.beginQuadratic(words);
    if (words.length === 0 && keyword !== 'CSECTION') return;
    if (keyword === 'NAME') model.name = words.join(' ');
    else if (keyword === 'CSECTION') this.beginCone(words);
    else this.readData(words);
  }

  private readData(words: string[]): void {
    const { lines, section } = this;
    if (section === 'OBJSENSE') return this.readSense(words);
    if (section === 'OBJNAME') return void (this.objectiveName = words.join(' '));
    if (words.length === 1 && !lines.indented && section !== 'CSECTION') {
      lines.fail(`unknown MPS section ${quote(words[0])}`);
    }
    const fields = this.withoutComment(this.fixed ? lines.fixedFields() : words);
    switch (section) {
      case 'ROWS':
      case 'LAZYCONS':
        return this.readRow(fields);
      case 'COLUMNS':
        return this.readColumn(fields);
      case 'RHS':
      case 'RANGES':
        return this.readRowValues(fields);
      case 'BOUNDS':
        return this.readBound(fields);
      case 'CSECTION':
        this.requireFields(fields, [1], 'a column');
        return void this.model.cones.at(-1)?.members.push(this.column(fields[0]).index);
      default:
        if (!QUADRATIC_SECTIONS.includes(section)) lines.fail('expected a section such as ROWS');
        return this.readQuadratic(fields);
    }
  }

  /** From the third field on, a `$` that does not begin a known name begins a comment. */
  private withoutComment(fields: string[]): string[] {
    const { rows, columns } = this.model;
    const start = fields.findIndex(
      (word, k) =>
        k >= 2 && word[0] === '$' && ![rows, columns, this.freeRows].some((names) => names.has(word)),
    );
    return start < 0 ? fields : fields.slice(0, start);
  }

  private readSense(words: string[]): void {
    const sense = /^(MIN|MAX)(IMI[SZ]E)?$/.exec(words.join(' ').toUpperCase());
    if (!sense) return this.lines.fail(`expected MIN or MAX, got ${quote(words.join(' '))}`);
    this.model.sense = sense[1] === 'MIN' ? 'minimize' : 'maximize';
  }

  private readRow(fields: string[]): void {
    const { lines } = this;
    const { rows } = this.model;
    this.requireFields(fields, [2], 'a type and a name');
    const [type, name] = [fields[0].toUpperCase(), fields[1]];
    if (!/^[NELG]$/.test(type)) lines.fail(`expected a row type N, E, L or G, got ${quote(fields[0])}`);
    if (rows.has(name) || this.freeRows.has(name)) lines.fail(`row ${quote(name)} is declared twice`);
    if (type === 'N') {
      this.objectiveName ??= name;
      this.freeRows.add(name);
    } else {
      rows.set(name, { name, index: rows.size, type, rhs: 0, line: lines.line });
    }
    this.limit('maxRows', Math.max(rows.size, this.freeRows.size));
  }

  private readColumn(fields: string[]): void {
    const { lines } = this;
    const { columns, matrix } = this.model;
    if (this.objectiveName !== undefined && !this.freeRows.has(this.objectiveName)) {
      lines.fail(`OBJNAME names ${quote(this.objectiveName)}, which is not an N row`);
    }
    if (fields.at(-2) === "'MARKER'") return this.readMarker(fields[fields.length - 1]);
    this.requireFields(fields, [3, 5], 'a column and one or two pairs of row and value');
    const [name] = fields;
    let column = columns.get(name);
    if (!column) {
      this.limit('maxVariables', columns.size + 1);
      column = { name, index: columns.size, cost: 0, marked: this.betweenMarkers, line: lines.line };
      columns.set(name, column);
    }
    for (let k = 1; k < fields.length; k += 2) {
      const row = this.row(fields[k]);
      const value = lines.finite(fields[k + 1]);
      if (row) addEntry(matrix, row.index, column.index, value);
      else if (fields[k] === this.objectiveName) column.cost += value;
    }
    this.limit('maxNonzeros', matrix.values.length);
  }

  private readMarker(kind: string): void {
    if (kind !== "'INTORG'" && kind !== "'INTEND'")
      this.lines.fail(`the marker ${quote(kind)} is not supported`);
    this.betweenMarkers = kind === "'INTORG'";
  }

  private readRowValues(fields: string[]): void {
    const { lines } = this;
    this.requireFields(fields, [2, 3, 4, 5], 'a set name and one or two pairs of row and value');
    // The set's name may be left out, which leaves an even number of fields.
    const first = fields.length % 2;
    const key = this.section === 'RHS' ? 'rhs' : 'range';
    const used = first === 0 || this.isFirstSet(fields[0]);
    for (let k = first; k < fields.length; k += 2) {
      const row = this.row(fields[k]);
      const value = row ? lines.bound(fields[k + 1]) : lines.finite(fields[k + 1]);
      if (used && row) Object.assign(row, { [key]: value, line: lines.line });
      else if (used && key === 'rhs' && fields[k] === this.objectiveName) this.model.constant = 0 - value;
    }
  }

  private readBound(fields: string[]): void {
    const { lines } = this;
    this.requireFields(fields, [2, 3, 4], 'a type, a set name, a column and a value');
    const type =
      BOUND_TYPES.get(fields[0].toUpperCase()) ?? lines.fail(`unknown bound type ${quote(fields[0])}`);
    // The set's name may be left out, and a type that takes no value may still be given one.
    const hasSet =
      fields.length === 4 || (fields.length === 3 && !type.takesValue && !this.endsInColumnAndValue(fields));
    const [name, value] = fields.slice(hasSet ? 2 : 1);
    const column = this.column(name);
    if (type.takesValue && value === undefined) lines.fail(`a ${fields[0]} bound needs a value`);
    const bounds = type.bounds(type.takesValue ? lines.bound(value) : 0);
    if (hasSet && !this.isFirstSet(fields[1])) return;
    if (type.refusal && !this.settings.relax) lines.fail(type.refusal);
    Object.assign(column, bounds, { line: lines.line });
  }

  private endsInColumnAndValue([, second, third]: string[]): boolean {
    return this.model.columns.has(second) && !this.model.columns.has(third);
  }

  private beginQuadratic(words: string[]): void {
    if (this.section === 'QCMATRIX' && words.length === 0)
      this.lines.fail('QCMATRIX needs the name of a row');
    this.quadraticRow = words.length > 0 ? words.join(' ') : this.objectiveName;
    if (this.quadraticRow !== undefined) this.row(this.quadraticRow);
  }

  private readQuadratic(fields: string[]): void {
    const { lines, quadraticRow } = this;
    this.requireFields(fields, [3, 5], 'two columns and a value');
    const terms = this.quadratics.get(quadraticRow) ?? new QuadraticTerms(lines, this.model.columns.size);
    this.quadratics.set(quadraticRow, terms);
    const i = this.column(fields[0]).index;
    for (let k = 1; k < fields.length; k += 2) {
      terms.add(this.section, i, this.column(fields[k]).index, lines.finite(fields[k + 1]));
      this.limit('maxNonzeros', ++this.quadraticCount);
    }
  }

  private placeQuadratics(): void {
    for (const [name, { matrix, unmirroredLine: line }] of this.quadratics) {
      if (line !== undefined) {
        throw new InputError('QCMATRIX takes both triangles of Q, but this entry has no mirror image', {
          line,
        });
      }
      const row = name === undefined ? undefined : this.row(name);
      if (row) this.model.quadraticRows.push({ constraint: row.index, matrix });
      else if (name === undefined || name === this.objectiveName) this.model.quadratic = matrix;
    }
  }

  private beginCone(words: string[]): void {
    const { lines } = this;
    this.requireFields(words, [2, 3], 'a name, a parameter and a cone type');
    const kind = words[words.length - 1];
    const type = mosekConeType(kind) ?? lines.fail(`the cone ${quote(kind)} is not supported`);
    const parameter = words.length === 3 ? lines.finite(words[1]) : 0;
    this.model.cones.push({ name: words[0], type, parameter, members: [], line: lines.line });
  }

  private isFirstSet(name: string): boolean {
    if (!this.firstSet.has(this.section)) this.firstSet.set(this.section, name);
    return this.firstSet.get(this.section) === name;
  }

  /** The named constraint, or `undefined` for a row of type N. */
  private row(name: string): MpsRow | undefined {
    if (this.freeRows.has(name)) return undefined;
    return this.model.rows.get(name) ?? this.lines.fail(`row ${quote(name)} is not declared in ROWS`);
  }

  private column(name: string): MpsColumn {
    return (
      this.model.columns.get(name) ?? this.lines.fail(`column ${quote(name)} is not declared in COLUMNS`)
    );
  }

  private requireFields(fields: string[], counts: number[], expected: string): void {
    if (counts.includes(fields.length)) return;
    this.lines.fail(`${this.section} needs ${expected} on this line, got ${quote(fields.join(' '))}`);
  }

  private limit(limit: keyof Limits, size: number): void {
    enforceLimit(this.settings.limits, limit, size, { line: this.lines.line });
  }
}
