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
  parseWith,
  quote,
  requireBelow,
  requireLength,
} from '@coneyard/models';
import { memberCone, mosekConeType } from '../common/mosek-cones.js';
import type { ReadSettings } from '../common/read-settings.js';
import { REFUSALS } from '../common/refusals.js';
import { jtaskSchema, type TaskData, type Triplets } from './jtask-schema.js';

const at = (path: string) => `Task/data.${path}`;

function refuse(reason: string, path: string): never {
  throw new InputError(reason, { field: at(path) });
}

export function isJtask(document: unknown): boolean {
  return !Array.isArray(document) && Object.keys(document ?? {}).some((key) => key.startsWith('Task/'));
}

export function readJtask(document: unknown, { relax, limits }: ReadSettings): Problem {
  const { 'Task/name': name, 'Task/data': data } = parseWith(jtaskSchema, document);
  refuseUnsupported(data, relax);
  // As in MOSEK, variables without bounds are fixed at zero and constraints without bounds are free.
  const variables = readBounded(data.var, 'fx', 'var', limits);
  const rows = readBounded(data.con, 'fr', 'con', limits);
  if (variables.count === 0) refuse(REFUSALS.noVariables, 'var');
  const matrix = readMatrix(data.A, rows.count, 'constraint', variables.count, 'A');
  const conic = readConic(data, variables.count, limits);
  return {
    ...(name && { name }),
    objective: readObjective(data.objective, variables.count),
    variables,
    ...(rows.count > 0 && { constraints: { ...rows, matrix } }),
    ...(conic.cones.length > 0 && { conic }),
  };
}

function holdsAnything(part: unknown): boolean {
  if (Array.isArray(part)) return part.length > 0;
  return typeof part === 'object' && part !== null && Object.values(part).some(holdsAnything);
}

function refuseUnsupported(data: TaskData, relax: boolean): void {
  const semidefinite = {
    barvar: data.barvar,
    bara: data.bara,
    'objective.barc': data.objective?.barc,
    'AFE.barf': data.AFE?.barf,
  };
  for (const [path, part] of Object.entries(semidefinite)) {
    if (holdsAnything(part)) refuse(REFUSALS.semidefinite, path);
  }
  if (holdsAnything(data.Q)) refuse(REFUSALS.quadraticConstraints, 'Q');
  if (holdsAnything(data.DJC)) refuse(REFUSALS.disjunctions, 'DJC');
  if (!relax && data.var?.type?.includes('int')) refuse(REFUSALS.integers, 'var.type');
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
  indices.forEach((index, k) => (dense[index] += values[k]));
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

function readConic(data: TaskData, colCount: number, limits: Limits): NonNullable<Problem['conic']> {
  const { AFE = {} } = data;
  const mentioned = [AFE.F?.subi ?? [], AFE.g?.subi ?? [], ...(data.ACC?.afeidx ?? [])].flat();
  const afeCount = AFE.numafe ?? mentioned.reduce((count, row) => Math.max(count, row + 1), 0);
  enforceLimit(limits, 'maxRows', afeCount, { field: at('AFE.numafe') });
  const F = readMatrix(AFE.F, afeCount, 'affine expression', colCount, 'AFE.F');
  const g = scatter(AFE.g?.subi, AFE.g?.val, afeCount, 'affine expression', 'AFE.g.subi');
  const conic = stackAffineCones(F, g, readAccs(data, afeCount), limits);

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
  if (kind === 'svecpsd') refuse(REFUSALS.semidefinite, path);
  return mosekConeType(kind) ?? refuse(`the cone ${quote(kind)} is not supported`, path);
}

function checked(cone: Cone, path: string): Cone {
  const fault = coneFault(cone);
  return fault ? refuse(fault.reason, path) : cone;
}
