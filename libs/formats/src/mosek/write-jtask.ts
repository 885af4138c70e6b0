import {
  isExponential,
  totalDim,
  type Cone,
  type Problem,
  type SparseMatrix,
  type Result,
  compact,
  summed,
  filled,
  nonzerosOf,
  keyOfBounds,
} from '@coneyard/models';
import { acceptedByMosek, MOSEK_CONE_NAMES } from '../common/mosek-cones.js';
import { asciiJson } from '../text/mosek-escapes.js';
import { integerSolution } from './integer-solution.js';
import { PROBLEM_STATUS, solutionVectors } from './solution-vectors.js';
import type { TaskData, Triplets } from './task-data.js';

/** What MOSEK writes on a side that the bound key leaves unused. */
const UNUSED_BOUND = 1e30;

export function writeJtask(problem: Problem, result?: Result): string {
  const data = taskData(problem);
  const cones = problem.conic?.cones ?? [];
  const task = {
    $schema: 'http://mosek.com/json/schema#',
    'Task/name': problem.name ?? '',
    'Task/INFO': {
      numvar: problem.variables.count,
      numcon: problem.constraints?.count ?? 0,
      numanz: data.A?.val.length ?? 0,
      numafe: totalDim(cones),
      numfnz: data.AFE?.F?.val.length ?? 0,
      numacc: cones.length,
      numdom: cones.length,
    },
    'Task/data': data,
    'Task/solutions':
      result &&
      (result.nodes === undefined
        ? { interior: solution(problem, result) }
        : { integer: integerSolution(problem, result) }),
  };
  return `${asciiJson(JSON.stringify(task))}\n`;
}

function taskData({ objective, variables, constraints, conic }: Problem): TaskData {
  const c = nonzerosOf(objective.linear);
  const hasRows = constraints && constraints.count > 0;
  return {
    var: { ...bounded(variables), type: variableTypes(variables) },
    con: hasRows ? bounded(constraints) : undefined,
    objective: {
      sense: objective.sense === 'minimize' ? 'min' : 'max',
      c: { subj: c.indices, val: c.values },
      cfix: objective.constant ?? 0,
      Q: objective.quadratic && triplets(objective.quadratic, variables.count),
    },
    A: hasRows ? triplets(constraints.matrix, constraints.count) : undefined,
    Q: constraints?.quadratic?.map(({ constraint, matrix }) => {
      const { rows, cols, values } = summed(matrix);
      return [constraint, rows, cols, values];
    }),
    ...(conic && conic.cones.length > 0 && conicData(conic)),
  };
}

function conicData({ matrix, offset, cones }: NonNullable<Problem['conic']>): TaskData {
  const numafe = totalDim(cones);
  const g = nonzerosOf(offset);
  return {
    AFE: { numafe, F: triplets(matrix, numafe), g: { subi: g.indices, val: g.values } },
    domains: {
      type: cones.map(acceptedByMosek).map(({ type, dim, alpha }) => {
        if (isExponential(type)) return [MOSEK_CONE_NAMES[type]];
        return alpha ? [MOSEK_CONE_NAMES[type], dim, alpha] : [MOSEK_CONE_NAMES[type], dim];
      }),
    },
    ACC: {
      name: cones.map((cone) => cone.name ?? ''),
      domain: [...cones.keys()],
      afeidx: perCone([...filled(numafe, 0).keys()], cones),
    },
  };
}

/** MOSEK would keep only the last of repeated entries, so they are added up first. */
function triplets(matrix: SparseMatrix, rowCount: number): Triplets {
  const { rows, cols, values } = compact(matrix, rowCount);
  return { subi: rows, subj: cols, val: values };
}

function bounded({ count, lower, upper, names }: Problem['variables']): TaskData['con'] {
  const each = <T>(entry: (i: number) => T) => Array.from({ length: count }, (_, i) => entry(i));
  return {
    name: names,
    bk: each((i) => keyOfBounds(lower?.[i] ?? null, upper?.[i] ?? null)),
    bl: each((i) => lower?.[i] ?? -UNUSED_BOUND),
    bu: each((i) => upper?.[i] ?? UNUSED_BOUND),
  };
}

function variableTypes({ count, integer }: Problem['variables']): ('cont' | 'int')[] | undefined {
  if (!integer?.length) return undefined;
  const types = filled<'cont' | 'int'>(count, 'cont');
  for (const j of integer) types[j] = 'int';
  return types;
}

function perCone(vector: number[], cones: Cone[]): number[][] {
  let end = 0;
  return cones.map(({ dim }) => vector.slice(end, (end += dim)));
}

function solution(problem: Problem, result: Result): object {
  const { doty, ...vectors } = solutionVectors(problem, result);
  return {
    prosta: PROBLEM_STATUS[result.status],
    solsta: result.status,
    skc: filled(vectors.y.length, 'unk'),
    skx: filled(vectors.xx.length, 'unk'),
    ...vectors,
    snx: filled(vectors.xx.length, 0),
    doty: perCone(doty, problem.conic?.cones ?? []),
  };
}
