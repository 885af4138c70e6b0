import {
  InputError,
  totalDim,
  type Cone,
  type ConeType,
  type Problem,
  addEntry,
  compact,
  emptyMatrix,
  filled,
  nonzerosOf,
} from '@coneyard/models';
import { acceptedByMosek } from '../common/mosek-cones.js';
import type { CbfModel } from './assemble.js';
import { CBF_CONE_NAMES } from './cone-names.js';
import { semidefiniteLines } from './write-semidefinite.js';

/** The first version with power cones. */
const VERSION = 3;

export function writeCbf(problem: Problem): string {
  const { sense, linear, constant, quadratic } = problem.objective;
  if (quadratic?.values.some((value) => value !== 0)) {
    throw new InputError('CBF cannot hold a quadratic objective; write JSON or a MOSEK task instead');
  }
  if (problem.constraints?.quadratic?.some(({ matrix }) => matrix.values.some((value) => value !== 0))) {
    throw new InputError('CBF cannot hold quadratic constraints; write JSON or a MOSEK task instead');
  }
  const { variableCones, integer, rowCones, matrix, offset } = toCbfModel(problem);
  const tables = { power: new WeightTable('POW'), dual_power: new WeightTable('POW*') };
  const coneLine = ({ type, dim, alpha }: Cone) => {
    const entry = alpha ? `@${tables[type as keyof typeof tables].entryOf(alpha)}:` : '';
    return `${entry}${CBF_CONE_NAMES[type]} ${dim}`;
  };
  const coneBlock = (keyword: string, cones: Cone[]) =>
    cones.length > 0 ? [keyword, `${totalDim(cones)} ${cones.length}`, ...cones.map(coneLine)] : [];
  const { PSDCON, HCOORD, DCOORD } = semidefiniteLines(problem.conic);
  const structure = [
    coneBlock('VAR', variableCones),
    countedBlock('INT', integer.map(String)),
    countedBlock('PSDCON', PSDCON),
    coneBlock('CON', rowCones),
  ];
  const { rows, cols, values } = compact(matrix, offset.length);
  const entries = values.map((value, k) => `${rows[k]} ${cols[k]} ${value}`);
  const blocks = [
    ['VER', VERSION],
    tables.power.block(),
    tables.dual_power.block(),
    ['OBJSENSE', sense === 'minimize' ? 'MIN' : 'MAX'],
    ...structure,
    countedBlock('OBJACOORD', vectorLines(linear)),
    constant ? ['OBJBCOORD', constant] : [],
    countedBlock('ACOORD', entries),
    countedBlock('BCOORD', vectorLines(offset)),
    countedBlock('HCOORD', HCOORD),
    countedBlock('DCOORD', DCOORD),
  ];
  return blocks.flatMap((lines) => (lines.length > 0 ? `${lines.join('\n')}\n` : [])).join('\n');
}

function countedBlock(keyword: string, lines: string[]): string[] {
  return lines.length > 0 ? [keyword, String(lines.length), ...lines] : [];
}

function vectorLines(vector: number[]): string[] {
  const { indices, values } = nonzerosOf(vector);
  return indices.map((index, k) => `${index} ${values[k]}`);
}

/** The distinct weight vectors of one kind of power cone. */
class WeightTable {
  private readonly entries = new Map<string, number>();
  private weightCount = 0;

  constructor(private readonly coneName: string) {}

  entryOf(weights: number[]): number {
    const lines = [weights.length, ...weights].join('\n');
    const known = this.entries.get(lines);
    if (known !== undefined) return known;
    this.weightCount += weights.length;
    return this.entries.set(lines, this.entries.size).size - 1;
  }

  block(): string[] {
    if (this.entries.size === 0) return [];
    return [`${this.coneName}CONES`, `${this.entries.size} ${this.weightCount}`, ...this.entries.keys()];
  }
}

function extendRun(cones: Cone[], type: ConeType): void {
  const last = cones.at(-1);
  if (last?.type === type) last.dim++;
  else cones.push({ type, dim: 1 });
}

/** Geometric means came with CBF 4, which few programs read; power cones with equal weights are the same sets. */
function portable(cone: Cone): Cone {
  if (cone.type !== 'geometric_mean' && cone.type !== 'dual_geometric_mean') return cone;
  const type = cone.type === 'geometric_mean' ? 'power' : 'dual_power';
  return { type, dim: cone.dim, alpha: filled(cone.dim - 1, 1) };
}

/** CBF has no bounds. A bound of zero becomes the variable's cone, and every other bound a row. */
function toCbfModel({ variables, constraints, conic }: Problem): Omit<CbfModel, 'objective'> {
  const variableCones: Cone[] = [];
  const rowCones: Cone[] = [];
  const matrix = emptyMatrix();
  const offset: number[] = [];
  const addRow = (type: ConeType, bound: number) => {
    extendRun(rowCones, type);
    return offset.push(-bound) - 1;
  };
  const rowsBetween = (lower: number | null, upper: number | null) => {
    if (lower !== null && lower === upper) return [addRow('zero', lower)];
    return [
      ...(lower === null ? [] : [addRow('nonnegative', lower)]),
      ...(upper === null ? [] : [addRow('nonpositive', upper)]),
    ];
  };

  if (constraints) {
    const targets = Array.from({ length: constraints.count }, (_, i) => {
      const rows = rowsBetween(constraints.lower?.[i] ?? null, constraints.upper?.[i] ?? null);
      return rows.length > 0 ? rows : [addRow('free', 0)];
    });
    const { rows, cols, values } = constraints.matrix;
    values.forEach((value, k) => targets[rows[k]].forEach((row) => addEntry(matrix, row, cols[k], value)));
  }
  for (let j = 0; j < variables.count; j++) {
    const [lower, upper] = [variables.lower?.[j] ?? null, variables.upper?.[j] ?? null];
    if (lower === 0) extendRun(variableCones, upper === 0 ? 'zero' : 'nonnegative');
    else extendRun(variableCones, upper === 0 ? 'nonpositive' : 'free');
    for (const row of rowsBetween(lower || null, upper || null)) addEntry(matrix, row, j, 1);
  }
  if (conic) {
    const { rows, cols, values } = conic.matrix;
    // Semidefinite cones have blocks of their own.
    const targets = conic.cones
      .flatMap(({ type, dim }) => filled(dim, type !== 'semidefinite'))
      .map((isRow, i) => (isRow ? offset.push(conic.offset?.[i] ?? 0) - 1 : -1));
    values.forEach((value, k) => targets[rows[k]] >= 0 && addEntry(matrix, targets[rows[k]], cols[k], value));
    for (const cone of conic.cones)
      if (cone.type !== 'semidefinite') rowCones.push(portable(acceptedByMosek(cone)));
  }
  return { variableCones, integer: [...new Set(variables.integer)], rowCones, matrix, offset };
}
