import {
  InputError,
  enforceLimit,
  type Limits,
  coneFault,
  isExponential,
  type Cone,
  type ConeType,
  type Problem,
  type SparseMatrix,
  addEntry,
  filled,
  stackAffineCones,
  type AffineCone,
  boundsOfKey,
  type BoundKey,
  indexByRow,
  type QuadraticConstraint,
  quote,
  requireBelow,
  requireLength,
  withIntegers,
} from '@coneyard/models';
import { memberCone, mosekConeType } from '../common/mosek-cones.js';
import type { ReadSettings } from '../common/read-settings.js';
import { REFUSALS } from '../common/refusals.js';
import { BarVariables } from './bar-variables.js';
import type { TaskData, Triplets } from './task-data.js';

const at = (path: string) => `Task/data.${path}`;

function refuse(reason: string, path: string): never {
  throw new InputError(reason, { field: at(path) });
}

/** The Problem that the data of a MOSEK task states, whether it came as JSON or in binary. */
export function problemOfTask(name: string, data: TaskData, { limits }: ReadSettings): Problem {
  refuseUnsupported(data);
  // As in MOSEK, variables without bounds are fixed at zero and constraints without bounds are free.
  const variables = readBounded(data.var, 'fx', 'var', limits);
  const rows = readBounded(data.con, 'fr', 'con', limits);
  const bars = new BarVariables(data, variables.count, limits);
  if (variables.count + bars.variables.size === 0) refuse(REFUSALS.noVariables, 'var');
  const A = readMatrix(data.A, rows.count, 'constraint', variables.count, 'A');
  const matrix = bars.withConstraintTerms(lastOfRepeats(A, rows.count), rows.count);
  const quadratic = readQuadraticConstraints(data.Q, rows.count, variables.count);
  const conic = readConic(data, variables.count, bars, limits);
  return bars.appendTo({
    ...(name && { name }),
    objective: readObjective(data.objective, variables.count),
    variables: withIntegers(variables, data.var?.type?.flatMap((type, j) => (type === 'int' ? j : [])) ?? []),
    ...(rows.count > 0 && { constraints: { ...rows, matrix, ...(quadratic.length > 0 && { quadratic }) } }),
    ...(conic.cones.length > 0 && { conic }),
  });
}

function holdsAnything(part: unknown): boolean {
  if (Array.isArray(part)) return part.length > 0;
  return typeof part === 'object' && part !== null && Object.values(part).some(holdsAnything);
}

function refuseUnsupported(data: TaskData): void {
  if (holdsAnything(data.DJC)) refuse(REFUSALS.disjunctions, 'DJC');
}

function readBounded(
  part: TaskData['var'] = {},
  defaultKey: BoundKey,
  path: 'var' | 'con',
  limits: Limits,
): Problem['variables'] {
  const { name: names, bk, bl, bu, type } = part;
  const count = (bk ?? names ?? type ?? []).length;
  enforceLimit(limits, path === 'var' ? 'maxVariables' : 'maxRows', count, { field: at(path) });
  if ((bk || bl || bu) && !(bk && bl && bu)) refuse('bk, bl and bu must be given together', path);
  for (const [key, list] of Object.entries(part))
    requireLength(list, count, 'bound key', at(`${path}.${key}`));
  const lower = filled<number | null>(count, null);
  const upper = filled<number | null>(count, null);
  for (let i = 0; i < count; i++) {
    [lower[i], upper[i]] = boundsOfKey(bk?.[i] ?? defaultKey, bl?.[i] ?? 0, bu?.[i] ?? 0);
  }
  return { count, lower, upper, ...(names?.some(Boolean) && { names }) };
}

function readMatrix(
  triplets: Triplets | undefined,
  rowCount: number,
  rowKind: string,
  colCount: number,
  path: string,
): SparseMatrix {
  const { subi = [], subj = [], val = [] } = triplets ?? {};
  requireLength(subi, val.length, 'value', at(`${path}.subi`));
  requireLength(subj, val.length, 'value', at(`${path}.subj`));
  requireBelow(subi, rowCount, rowKind, at(`${path}.subi`));
  requireBelow(subj, colCount, 'variable', at(`${path}.subj`));
  return { rows: subi, cols: subj, values: val };
}

/** MOSEK keeps the last of repeated entries of A and F, where a Problem would add them up. */
function lastOfRepeats(matrix: SparseMatrix, rowCount: number): SparseMatrix {
  const { start, order } = indexByRow(matrix, rowCount);
  const overwritten = new Set<number>();
  const entryOfColumn = new Map<number, number>();
  for (let row = 0; row < rowCount; row++) {
    for (let at = start[row]; at < start[row + 1]; at++) {
      const earlier = entryOfColumn.get(matrix.cols[order[at]]);
      if (earlier !== undefined && matrix.rows[earlier] === row) overwritten.add(earlier);
      entryOfColumn.set(matrix.cols[order[at]], order[at]);
    }
  }
  if (overwritten.size === 0) return matrix;
  const kept = (list: number[]) => list.filter((_, k) => !overwritten.has(k));
  return { rows: kept(matrix.rows), cols: kept(matrix.cols), values: kept(matrix.values) };
}

/** A second Q for the same constraint replaces the first. */
function readQuadraticConstraints(
  entries: TaskData['Q'] = [],
  rowCount: number,
  size: number,
): QuadraticConstraint[] {
  const constraints = entries.map(([constraint]) => constraint);
  requireBelow(constraints, rowCount, 'constraint', at('Q'));
  const matrices = new Map(
    entries.map(([constraint, subi, subj, val], k) => [
      constraint,
      readMatrix({ subi, subj, val }, size, 'variable', size, `Q[${k}]`),
    ]),
  );
  return [...matrices].flatMap(([constraint, matrix]) =>
    matrix.values.length > 0 ? { constraint, matrix } : [],
  );
}

/** Of repeated indices the last counts. */
function scatter(
  indices: number[] = [],
  values: number[] = [],
  size: number,
  kind: string,
  path: string,
): number[] {
  requireLength(indices, values.length, 'value', at(path));
  requireBelow(indices, size, kind, at(path));
  const dense = filled(size, 0);
  indices.forEach((index, k) => (dense[index] = values[k]));
  return dense;
}

function readObjective(
  { sense, c, cfix, Q }: TaskData['objective'] = {},
  size: number,
): Problem['objective'] {
  const quadratic = readMatrix(Q, size, 'variable', size, 'objective.Q');
  return {
    sense: sense?.startsWith('max') ? 'maximize' : 'minimize',
    linear: scatter(c?.subj, c?.val, size, 'variable', 'objective.c.subj'),
    ...(quadratic.values.length > 0 && { quadratic }),
    ...(cfix ? { constant: cfix } : {}),
  };
}

function readConic(
  data: TaskData,
  colCount: number,
  bars: BarVariables,
  limits: Limits,
): NonNullable<Problem['conic']> {
  const { AFE = {} } = data;
  const mentioned = [AFE.F?.subi ?? [], AFE.g?.subi ?? [], ...(data.ACC?.afeidx ?? [])].flat();
  const afeCount = AFE.numafe ?? mentioned.reduce((count, row) => Math.max(count, row + 1), 0);
  enforceLimit(limits, 'maxRows', afeCount, { field: at('AFE.numafe') });
  const F = lastOfRepeats(readMatrix(AFE.F, afeCount, 'affine expression', colCount, 'AFE.F'), afeCount);
  const g = scatter(AFE.g?.subi, AFE.g?.val, afeCount, 'affine expression', 'AFE.g.subi');
  const conic = stackAffineCones(bars.withAfeTerms(F, afeCount), g, readAccs(data, afeCount), limits);

  const { type = [], members = [], par, name } = data.qcone ?? {};
  requireLength(members, type.length, 'cone', at('qcone.members'));
  members.forEach((cols, k) => {
    const path = `qcone.type[${k}]`;
    requireBelow(cols, colCount, 'variable', at(`qcone.members[${k}]`));
    conic.cones.push(
      checked(memberCone(coneType(type[k], path), cols.length, par?.[k] ?? 0, name?.[k]), path),
    );
    for (const col of cols) addEntry(conic.matrix, conic.offset.push(0) - 1, col, 1);
  });
  return conic;
}

function readAccs({ ACC, domains }: TaskData, afeCount: number): AffineCone[] {
  if (!ACC) return [];
  const entries = domains?.type ?? [];
  requireBelow(ACC.domain, entries.length, 'domain', at('ACC.domain'));
  for (const [key, list] of Object.entries(ACC))
    requireLength(list, ACC.domain.length, 'ACC', at(`ACC.${key}`));
  return ACC.domain.map((index, k) => {
    const path = `domains.type[${index}]`;
    const [kind, size, alpha] = entries[index];
    const type = coneType(kind, path);
    const dim = size ?? (isExponential(type) ? 3 : refuse('the dimension is missing', path));
    const [rows, name] = [ACC.afeidx[k], ACC.name?.[k]];
    const b = ACC.b?.[k]?.length ? ACC.b[k] : undefined;
    requireLength(rows, dim, 'entry of its domain', at(`ACC.afeidx[${k}]`));
    requireLength(b, dim, 'entry of its domain', at(`ACC.b[${k}]`));
    requireBelow(rows, afeCount, 'affine expression', at(`ACC.afeidx[${k}]`));
    const cone = { type, dim, ...(alpha && { alpha }), ...(name && { name }) };
    return { cone: dim === 0 ? cone : checked(cone, path), rows, b };
  });
}

function coneType(kind: string, path: string): ConeType {
  return mosekConeType(kind) ?? refuse(`the cone ${quote(kind)} is not supported`, path);
}

function checked(cone: Cone, path: string): Cone {
  const fault = coneFault(cone);
  return fault ? refuse(fault.reason, path) : cone;
}
