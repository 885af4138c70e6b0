// MOSEK's binary task. Its members are put in the shape of a JSON task's data, and read from there.
import {
  enforceLimit,
  filled,
  InputError,
  nonzerosOf,
  parseWith,
  quote,
  withoutIntegrality,
  type BoundKey,
  type Problem,
} from '@coneyard/models';
import type { ReadSettings } from '../common/read-settings.js';
import { REFUSALS } from '../common/refusals.js';
import { taskDataSchema, type Triplets } from './task-data.js';
import type { TaskLayout } from './task-layout.js';
import { ignoresIntegrality, type TaskParameters } from './task-options.js';
import { TaskMembers } from './task-members.js';
import { problemOfTask } from './task-problem.js';

const BOUND_KEYS: Record<string, BoundKey> = { f: 'fr', l: 'lo', u: 'up', r: 'ra', x: 'fx' };
const CONES = { q: 'quad', r: 'rquad', e: 'pexp', x: 'dexp', p: 'ppow', o: 'dpow' };
const MEMBER_CONES: Record<string, string> = { ...CONES, z: 'zero' };
const DOMAINS: Record<string, string> = {
  ...CONES,
  ...{ R: 'r', 0: 'rzero', '+': 'rplus', '-': 'rminus', g: 'pgeom', G: 'dgeom', V: 'svecpsd' },
};
const SENSES = new Map([
  ['MIN', 'min'],
  ['MAX', 'max'],
]);

export interface BinaryTask {
  problem: Problem;
  layout: TaskLayout;
  parameters: TaskParameters;
}

export function readBinaryTask(bytes: Uint8Array, settings: ReadSettings): BinaryTask {
  const members = new TaskMembers(bytes, settings.limits);
  const info = members.settings('Task/INFO');
  const countOf = (key: string, limit: 'maxVariables' | 'maxRows' = 'maxRows'): number => {
    const [text, field] = [info.get(key) ?? '0', `Task/INFO.${key}`];
    if (!/^\d+$/.test(text)) throw new InputError(`expected a count, got ${quote(text)}`, { field });
    enforceLimit(settings.limits, limit, Number(text), { field });
    return Number(text);
  };
  if (members.has('djc')) members.fail('djc', REFUSALS.disjunctions);

  const variables = readBounded(members, 'var', countOf('numvar', 'maxVariables'));
  const costs = nonzerosOf(members.dense('c'));
  const offsets = nonzerosOf(members.dense('g'));
  const domains = readDomains(members, countOf('numdomain'));
  const unchecked = {
    var: { ...variables, type: readTypes(members, variables.bk.length) },
    con: readBounded(members, 'con', countOf('numcon')),
    objective: {
      sense: SENSES.get(info.get('objsense') ?? '') ?? info.get('objsense') ?? null,
      name: info.get('objname'),
      c: { subj: costs.indices, val: costs.values },
      cfix: members.dense('cfix')[0],
      Q: members.sparse('Qobj'),
      barc: readMatrixTerms(members, 'barc').map((term) => term.slice(1)),
    },
    A: members.sparse('A'),
    Q: readMatrices(members, 'Q', 'subk'),
    AFE: {
      numafe: countOf('numafe'),
      F: members.sparse('F'),
      g: { subi: offsets.indices, val: offsets.values },
      barf: readAfeMatrixTerms(members),
    },
    domains,
    ACC: readAccs(members, domains.type, countOf('numacc')),
    qcone: readMemberCones(members, countOf('numcone')),
    barvar: readMatrixVariables(members, countOf('numbarvar')),
    bara: readMatrixTerms(members, 'bara'),
    MatrixStore: readMatrices(members, 'MatrixStore', 'dim'),
  };
  if (members.dense('MatrixStore/type').some((type) => type !== 0)) {
    members.fail('MatrixStore/type', 'only sparse symmetric matrices are supported');
  }
  members.requireAllRead();
  const data = parseWith(taskDataSchema, unchecked, 'Task/data');
  const parameters = readParameters(members);
  const problem = problemOfTask(info.get('taskname') ?? '', data, settings);
  const layout = {
    variableCount: variables.bk.length,
    accSizes: unchecked.ACC.afeidx.map((rows) => rows.length),
    coneMembers: unchecked.qcone.members,
    matrixOrders: unchecked.barvar.dim,
  };
  return {
    problem: ignoresIntegrality(parameters) ? withoutIntegrality(problem) : problem,
    layout,
    parameters,
  };
}

/** A list that must have as many entries as Task/INFO counts. */
function counted<T>(members: TaskMembers, name: string, list: T[], count: number): T[] {
  return list.length === count ? list : members.fail(name, `has ${list.length} entries but needs ${count}`);
}

function readBounded(members: TaskMembers, kind: 'var' | 'con', count: number) {
  const bk = counted(members, `${kind}/boundkey`, members.letters(`${kind}/boundkey`, BOUND_KEYS), count);
  const [bl, bu] = members.split(`${kind}/bound`, members.dense(`${kind}/bound`), [count, count]);
  const name = members.names(`${kind}/name`, count);
  return { bk, bl, bu, ...(name && { name }) };
}

function readTypes(members: TaskMembers, count: number): string[] {
  const types = filled(count, 'cont');
  for (const index of members.dense('intvar')) {
    if (types[index] === undefined) members.fail('intvar', `there is no variable ${index}`);
    types[index] = 'int';
  }
  return types;
}

/** Sparse matrices stored end to end, each as [its entry of the member `label`, rows, columns, values]. */
function readMatrices(members: TaskMembers, folder: string, label: string): unknown[] {
  const labels = members.dense(`${folder}/${label}`);
  const lengths = counted(members, `${folder}/nnz`, members.dense(`${folder}/nnz`), labels.length);
  const positions = members.split(`${folder}/sub`, members.dense(`${folder}/sub`), [...lengths, ...lengths]);
  const values = members.split(`${folder}/val`, members.dense(`${folder}/val`), lengths);
  return labels.map((each, k) => [each, positions[k], positions[labels.length + k], values[k]]);
}

type Domain = [kind: string, size?: number, weights?: number[]];

function readDomains(members: TaskMembers, count: number): { type: Domain[] } {
  const kinds = counted(members, 'domain/types', members.letters('domain/types', DOMAINS), count);
  // A power cone takes its size and its number of weights, an exponential cone nothing, and any other its size.
  const taken = kinds.map((kind) => (kind.endsWith('pow') ? 2 : kind.endsWith('exp') ? 0 : 1));
  const sizes = members.split('domain/i64data', members.dense('domain/i64data'), taken);
  const weightCounts = sizes.map((size) => size[1] ?? 0);
  const weights = members.split('domain/doubledata', members.dense('domain/doubledata'), weightCounts);
  members.names('domain/name', count);
  return { type: kinds.map((kind, k) => [kind, sizes[k][0], weights[k]].slice(0, 1 + taken[k]) as Domain) };
}

function readAccs(members: TaskMembers, domains: Domain[], count: number) {
  const domain = counted(members, 'acc/domains', members.dense('acc/domains'), count);
  const sizes = domain.map(
    (k) => (domains[k] ?? members.fail('acc/domains', `there is no domain ${k}`))[1] ?? 3,
  );
  const [b, name] = [members.dense('acc/b'), members.names('acc/name', count)];
  return {
    domain,
    afeidx: members.split('acc/afeidxlist', members.dense('acc/afeidxlist'), sizes),
    ...(b.length > 0 && { b: members.split('acc/b', b, sizes) }),
    ...(name && { name }),
  };
}

/** For each of `count` rows, the positions of its entries. */
function entriesByRow(members: TaskMembers, name: string, { subi }: Triplets, count: number): number[][] {
  const entries = Array.from({ length: count }, (): number[] => []);
  subi.forEach((row, k) => (entries[row] ?? members.fail(name, `there is no row ${row}`)).push(k));
  return entries;
}

function readMemberCones(members: TaskMembers, count: number) {
  const type = counted(members, 'qcone/conetype', members.letters('qcone/conetype', MEMBER_CONES), count);
  const sub = members.sparse('qcone/sub');
  return {
    type,
    par: members.dense('qcone/conepar'),
    members: entriesByRow(members, 'qcone/sub', sub, count).map((entries) => entries.map((k) => sub.subj[k])),
    name: members.names('qcone/name', count),
  };
}

function readMatrixVariables(members: TaskMembers, count: number) {
  const dim = counted(members, 'barvar/dim', members.dense('barvar/dim'), count);
  return { dim, name: members.names('barvar/name', count) };
}

/** Terms in semidefinite variables, each as [row, variable, weights, matrices of the store]. */
function readMatrixTerms(members: TaskMembers, folder: string): unknown[][] {
  const { subi, subj } = members.sparse(`${folder}/sparsity`);
  const sums = members.sparse(`${folder}/alpha`);
  return entriesByRow(members, `${folder}/alpha`, sums, subi.length).map((entries, term) => [
    subi[term],
    subj[term],
    entries.map((k) => sums.val[k]),
    entries.map((k) => sums.subj[k]),
  ]);
}

/** The same for the affine expressions, which store them another way. */
function readAfeMatrixTerms(members: TaskMembers): unknown[][] {
  const { subi, subj, val: lengths } = members.sparse('barf/numterms');
  const [weights, matrices] = ['barf/termweight', 'barf/termidx'].map((name) =>
    members.split(name, members.dense(name), lengths),
  );
  return subi.map((row, term) => [row, subj[term], weights[term], matrices[term]]);
}

/** A real value is written as its sixteen hexadecimal digits in brackets, and then rounded for people. */
function readParameters(members: TaskMembers): TaskParameters {
  const lines = [...members.settings('Task/parameter/iparam'), ...members.settings('Task/parameter/dparam')];
  return new Map(
    lines.map(([name, text]) => {
      const bits = /^\[([\da-f]{16})\]/i.exec(text)?.[1];
      return [
        name,
        bits ? Buffer.from(bits, 'hex').readDoubleBE() : /^-?\d+$/.test(text) ? Number(text) : text,
      ];
    }),
  );
}
