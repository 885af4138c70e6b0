// MOSEK's binary solution: "MSKB", entries of a name, a signature and fields, and two zero bytes.
import { filled, MatrixVariables, packedSize, type Problem, type Result } from '@coneyard/models';
import { integerSolution } from './integer-solution.js';
import { PROBLEM_STATUS, solutionVectors } from './solution-vectors.js';
import type { TaskLayout } from './task-layout.js';

/** The version of the format that MOSEK 10.2 to 11.2 write. */
const VERSION = [10, 2, 0];
/** The status of an item between its bounds, as all are at an interior point. */
const SUPERBASIC = 's';

/** By a signature's letter. */
const NUMBER_TYPES: Record<
  string,
  [width: number, write: (bytes: Buffer, value: number, at: number) => void]
> = {
  B: [1, (bytes, value, at) => bytes.writeUInt8(value, at)],
  I: [4, (bytes, value, at) => bytes.writeUInt32LE(value, at)],
  i: [4, (bytes, value, at) => bytes.writeInt32LE(value, at)],
  L: [8, (bytes, value, at) => bytes.writeBigUInt64LE(BigInt(value), at)],
  d: [8, (bytes, value, at) => bytes.writeDoubleLE(value, at)],
};

type Field = number | number[] | string;

/** An array's size in bytes, big-endian. The first three bits tell how many bytes follow the first. */
function sizePrefix(size: number): Buffer {
  let more = 0;
  while (size >= 2 ** (5 + 8 * more)) more++;
  const prefix = Buffer.alloc(1 + more);
  prefix.writeUIntBE(size, 0, 1 + more);
  prefix[0] |= more << 5;
  return prefix;
}

/** `types` has a letter for each field. A list or a text is an array of that type. */
function entry(name: string, types: string, ...fields: Field[]): Buffer {
  const signature = fields.map((field, k) => (typeof field === 'number' ? '' : '[') + types[k]).join('');
  const parts = [name, signature].flatMap((text) => [Buffer.of(text.length), Buffer.from(text)]);
  fields.forEach((field, k) => {
    const [width, write] = NUMBER_TYPES[types[k]];
    const numbers =
      typeof field === 'string' ? Buffer.from(field) : typeof field === 'number' ? [field] : field;
    const bytes = Buffer.alloc(width * numbers.length);
    numbers.forEach((value, i) => write(bytes, value, width * i));
    if (typeof field !== 'number') parts.push(Buffer.from(sizePrefix(bytes.length)));
    parts.push(bytes);
  });
  return Buffer.concat(parts);
}

function information(name: string, type: string, items: Record<string, number | null | undefined>): Buffer {
  const known = Object.entries(items).filter((item): item is [string, number] => typeof item[1] === 'number');
  const names = known.map(([key]) => key);
  return entry(
    name,
    `BB${type}`,
    names.map((key) => key.length),
    names.join(''),
    known.map(([, value]) => value),
  );
}

/** The result as the task's interior solution, or its integer solution. It is never called basic, since it is no vertex. */
export function writeBinarySolution(problem: Problem, layout: TaskLayout, result: Result): Uint8Array {
  const { variableCount, accSizes, coneMembers, matrixOrders } = layout;
  const isInteger = Boolean(problem.variables.integer?.length);
  const { prosta, solsta, xx, xc, y, slc, suc, slx, sux, doty } = {
    prosta: PROBLEM_STATUS[result.status],
    solsta: result.status,
    ...solutionVectors(problem, result),
    ...(isInteger && integerSolution(problem, result)),
  };
  const scalars = (vector: number[]) => vector.slice(0, variableCount);

  const accRowCount = accSizes.reduce((sum, size) => sum + size, 0);
  const members = coneMembers.flat();
  const snx = filled(variableCount, 0);
  members.forEach((variable, k) => (snx[variable] += doty[accRowCount + k]));
  const matrices = new MatrixVariables(variableCount, matrixOrders);

  const solution = isInteger ? 'sol/integer' : 'sol/interior';
  const part = (name: string, types: string, ...fields: Field[]) =>
    entry(`${solution}/${name}`, types, ...fields);
  const [hasDuals, hasRows, hasCones] = [!isInteger, y.length > 0, coneMembers.length > 0];
  const [hasAccs, hasMatrices] = [accSizes.length > 0, matrixOrders.length > 0];
  const entries = [
    Buffer.from('MSKB'),
    entry('MSKSOLN', 'B', 'Written by Coneyard\n'),
    entry('version', 'III', ...VERSION),
    entry('numvar', 'I', variableCount),
    entry('numbarvar', 'I', matrixOrders.length),
    entry('numcon', 'I', y.length),
    entry('numcone', 'I', coneMembers.length),
    entry('numacc', 'L', accSizes.length),
    hasMatrices && entry('barvar/pattern', 'L', matrixOrders.map(packedSize)),
    hasAccs && entry('acc/pattern', 'L', accSizes),
    entry(solution, 'BB', prosta.toUpperCase(), solsta.toUpperCase()),
    part('pobj', 'd', result.primalObjective ?? 0),
    hasDuals && part('dobj', 'd', result.dualObjective ?? 0),
    part('var/sta', 'B', SUPERBASIC.repeat(variableCount)),
    part('var/primal', 'd', scalars(xx)),
    hasDuals && part('var/dual', 'ddd', scalars(slx), scalars(sux), ...(hasCones ? [snx] : [])),
    hasMatrices && part('barvar/primal', 'd', xx.slice(variableCount)),
    hasMatrices &&
      hasDuals &&
      part(
        'barvar/dual',
        'd',
        matrixOrders.flatMap((_, k) => matrices.dual(doty, k)),
      ),
    hasRows && part('con/sta', 'B', SUPERBASIC.repeat(y.length)),
    hasRows && part('con/primal', 'd', xc),
    hasRows && hasDuals && part('con/dual', 'ddd', y, slc, suc),
    hasCones && part('cone/sta', 'B', SUPERBASIC.repeat(coneMembers.length)),
    hasAccs && hasDuals && part('acc/dual', 'd', doty.slice(0, accRowCount)),
    information('inf/f64', 'd', {
      OPTIMIZER_TIME: result.solveSeconds,
      ...(isInteger
        ? {
            MIO_TIME: result.solveSeconds,
            MIO_OBJ_INT: result.primalObjective,
            MIO_OBJ_BOUND: result.bound,
            MIO_OBJ_REL_GAP: result.residuals.gap,
          }
        : {
            INTPNT_TIME: result.solveSeconds,
            INTPNT_PRIMAL_OBJ: result.primalObjective,
            INTPNT_DUAL_OBJ: result.dualObjective,
          }),
    }),
    information('inf/i32', 'i', { INTPNT_ITER: result.iterations, MIO_NUM_RELAX: result.nodes }),
    Buffer.alloc(2),
  ];
  return Buffer.concat(entries.filter((each) => each !== false));
}
