// Each bound, constraint, cone and column against its own terms, so that a large number elsewhere hides nothing.
// `reach` is 1 for a point. It is 0 for a ray, which sees every finite bound as zero and gets no absolute allowance.
import { totalDim, type Cone, type Duals, type Problem } from '@coneyard/models';
import { inCone } from './cone-check.js';
import { Sums } from './terms.js';

type Box = Problem['variables'];

const zeros = (length: number) => new Array<number>(length).fill(0);

function boxHolds({ lower, upper }: Box, { values, sizes }: Sums, reach: number, tolerance: number): boolean {
  return values.every((value, i) => {
    const [low, high, slack] = [lower?.[i], upper?.[i], tolerance * (reach + sizes[i])];
    return (low == null || value >= reach * low - slack) && (high == null || value <= reach * high + slack);
  });
}

/** Whether v is in the cone once each entry has moved by its own slack. */
function coneHolds(cone: Cone, v: number[], slacks: number[]): boolean {
  const { type, dim, alpha } = cone;
  const shrunk = v.map((entry, i) => Math.sign(entry) * Math.max(0, Math.abs(entry) - slacks[i]));
  if (['zero', 'free', 'nonnegative', 'nonpositive'].includes(type)) return inCone(cone, shrunk, 0, false);
  if (type === 'semidefinite')
    return inCone(
      cone,
      v,
      slacks.reduce((a, b) => Math.max(a, b), Number.MIN_VALUE),
      false,
    );
  if (type.endsWith('exponential')) {
    // Which way and how far the entry under the logarithm should move depends on the point. Zero itself has none.
    const eased = (way: number) => [
      v[0] + slacks[0],
      v[1] + (type === 'exponential' ? way : 1) * slacks[1],
      v[2] - (type === 'exponential' ? 1 : way) * slacks[2],
    ];
    return [1, 0.01, 0, -1].some((way) => inCone(cone, eased(way), 1e-150, false));
  }
  const heads = type === 'quadratic' ? 1 : type === 'rotated_quadratic' ? 2 : (alpha?.length ?? dim - 1);
  return inCone(
    cone,
    shrunk.map((entry, i) => (i < heads ? v[i] + slacks[i] : entry)),
    0,
    false,
  );
}

/**
 * Whether each quadratic cone's nearest supporting inequality holds, as a row in x. Its coefficients have cancelled,
 * so it shows the violation that (1 + t, 1 - t, 2x) hides once t is large.
 */
function tangentsHold({ conic }: Problem, x: number[], image: number[], tolerance: number): boolean {
  if (!conic) return true;
  const tangents: { violation: number; constant: number; row: Map<number, number> }[] = [];
  const [normal, tangentOf] = [zeros(image.length), new Map<number, (typeof tangents)[number]>()];
  let end = 0;
  for (const { type, dim } of conic.cones) {
    const [head, ...tail] = image.slice(end, (end += dim));
    const radius = Math.sqrt(tail.reduce((sum, entry) => sum + entry * entry, 0));
    if (type !== 'quadratic' || radius <= Math.max(head, 0)) continue;
    const tangent = {
      violation: radius * (1 - 4 * Number.EPSILON) - head,
      constant: 0,
      row: new Map<number, number>(),
    };
    tangents.push(tangent);
    for (let i = end - dim; i < end; i++) {
      normal[i] = i === end - dim ? 1 : -image[i] / radius;
      tangent.constant += normal[i] * (conic.offset?.[i] ?? 0);
      tangentOf.set(i, tangent);
    }
  }
  conic.matrix.values.forEach((entry, k) => {
    const [i, j] = [conic.matrix.rows[k], conic.matrix.cols[k]];
    const row = tangentOf.get(i)?.row;
    row?.set(j, (row.get(j) ?? 0) + normal[i] * entry);
  });
  return tangents.every(({ violation, constant, row }) => {
    const size = [...row].reduce((sum, [j, entry]) => sum + Math.abs(entry * x[j]), Math.abs(constant));
    return violation <= tolerance * (1 + size);
  });
}

/** Whether x meets every bound, constraint and cone. */
export function rowsHold(problem: Problem, x: number[], reach: 0 | 1, tolerance: number): boolean {
  const { variables, constraints = { count: 0, matrix: undefined }, conic } = problem;
  const offset = (reach === 1 && conic?.offset) || zeros(totalDim(conic?.cones));
  const image = new Sums(offset).addProduct(conic?.matrix, x);
  const slacks = image.sizes.map((size) => tolerance * (reach + size));
  let end = 0;
  return (
    boxHolds(variables, new Sums(x), reach, tolerance) &&
    boxHolds(
      constraints,
      new Sums(zeros(constraints.count)).addProduct(constraints.matrix, x),
      reach,
      tolerance,
    ) &&
    (conic?.cones ?? []).every((cone) => {
      const begin = end;
      end += cone.dim;
      return coneHolds(cone, image.values.slice(begin, end), slacks.slice(begin, end));
    }) &&
    (reach === 0 || tangentsHold(problem, x, image.values, tolerance))
  );
}

/** Whether c + Qx = A'y + r + F'w holds in every column. With no x, whether A'y + r + F'w = 0 does. */
export function columnsHold(problem: Problem, x: number[] | null, duals: Duals, tolerance: number): boolean {
  const { objective, variables, constraints = { count: 0, matrix: undefined }, conic } = problem;
  const sign = objective.sense === 'minimize' ? 1 : -1;
  // A multiplier with no bound to lean on counts as zero.
  const opposed = ({ lower, upper }: Box, multipliers: number[]) =>
    multipliers.map((entry, i) => ((sign * entry > 0 ? lower : upper)?.[i] == null ? 0 : -entry));
  const columns = new Sums(opposed(variables, duals.variables))
    .addProduct(constraints.matrix, opposed(constraints, duals.constraints), true)
    .addProduct(
      conic?.matrix,
      duals.conic.map((entry) => -entry),
      true,
    );
  if (x) {
    objective.linear.forEach((cost, j) => columns.add(j, cost));
    columns.addSymmetricProduct(objective.quadratic, x);
  }
  return columns.values.every((value, j) => Math.abs(value) <= tolerance * ((x ? 1 : 0) + columns.sizes[j]));
}
