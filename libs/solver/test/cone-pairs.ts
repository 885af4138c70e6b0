// Points of a cone and of its dual, written from the cones' definitions alone.
import { forEachPacked, matrixOrder, packedValue, type Cone } from '@coneyard/models';
import { times, type Random } from './random.js';

/** A slack in a cone and a multiplier in its dual. */
export type Pair = [slack: number[], multiplier: number[]];

const scaled = (factor: number, v: number[]) => v.map((entry) => factor * entry);

function meanPair(random: Random, { dim, alpha }: Cone, depth: number): Pair {
  const weights = alpha ?? times(dim - 1, () => 1);
  const total = weights.reduce((sum, weight) => sum + weight);
  const head = weights.map(() => random.between(0.2, 3));
  const mean = Math.exp(head.reduce((sum, entry, i) => sum + (weights[i] / total) * Math.log(entry), 0));
  const tail = times(dim - weights.length, () => random.normal());
  const axis = scaled(depth / Math.hypot(...tail), tail);
  const normal = head.map((entry, i) => ((weights[i] / total) * mean) / entry);
  return [
    [...head, ...scaled(mean, axis)],
    [...normal, ...scaled(-1, axis)],
  ];
}

function rotatedPair(random: Random, dim: number, depth: number): Pair {
  const [slack, multiplier] = meanPair(random, { type: 'power', dim, alpha: [1, 1] }, depth);
  return [
    slack.map((entry, i) => (i < 2 ? entry : Math.SQRT2 * entry)),
    multiplier.map((entry, i) => (i < 2 ? entry : Math.SQRT1_2 * entry)),
  ];
}

function exponentialPair(random: Random, depth: number): Pair {
  const [scale, ratio] = [random.between(0.2, 3), random.between(-2, 2)];
  return [
    [(scale * Math.exp(ratio)) / depth, scale, scale * ratio],
    [Math.exp(-ratio) / depth, ratio - 1, -1],
  ];
}

/** The packed matrix with these eigenvalues, whose eigenvectors are the unit vectors after the reflections. */
function withEigenvalues(eigenvalues: number[], mirrors: number[][]): number[] {
  const vectors = eigenvalues.map((_, k) =>
    mirrors.reduce(
      (v, mirror) => {
        const twice = 2 * mirror.reduce((sum, entry, i) => sum + entry * v[i], 0);
        return v.map((entry, i) => entry - twice * mirror[i]);
      },
      eigenvalues.map((_, i) => Number(i === k)),
    ),
  );
  const packed: number[] = [];
  forEachPacked(eigenvalues.length, (_, i, j) => {
    const entry = vectors.reduce((sum, v, k) => sum + eigenvalues[k] * v[i] * v[j], 0);
    packed.push(packedValue(i, j, entry));
  });
  return packed;
}

/** Matrices with the same eigenvectors, whose eigenvalues pair up as nonnegative entries do. */
function semidefinitePair(random: Random, order: number, depth: number): Pair {
  const mirrors = times(order, () => times(order, () => random.normal())).map((v) =>
    scaled(1 / Math.hypot(...v), v),
  );
  const eigenvalues = conePair(random, { type: 'nonnegative', dim: order }, depth);
  return eigenvalues.map((side) => withEigenvalues(side, mirrors)) as Pair;
}

const swapped = ([slack, multiplier]: Pair): Pair => [multiplier, slack];

/** At depth 1 the two are on the boundaries and orthogonal; below that, both are interior. */
export function conePair(random: Random, cone: Cone, depth: number): Pair {
  switch (cone.type) {
    case 'power':
    case 'geometric_mean':
      return meanPair(random, cone, depth);
    case 'dual_power':
    case 'dual_geometric_mean':
      return swapped(meanPair(random, cone, depth));
    case 'quadratic':
      return meanPair(random, { ...cone, alpha: [1] }, depth);
    case 'rotated_quadratic':
      return rotatedPair(random, cone.dim, depth);
    case 'exponential':
      return exponentialPair(random, depth);
    case 'dual_exponential':
      return swapped(exponentialPair(random, depth));
    case 'semidefinite':
      return semidefinitePair(random, matrixOrder(cone.dim), depth);
    case 'zero':
      return [times(cone.dim, () => 0), times(cone.dim, () => random.normal())];
    case 'free':
      return swapped(conePair(random, { ...cone, type: 'zero' }, depth));
    case 'nonnegative': {
      const active = times(cone.dim, () => random.pick([0, 1]));
      const side = (isOn: number) => random.between(0.2, 3) * (1 - depth * (1 - isOn));
      return [active.map((isOn) => side(1 - isOn)), active.map(side)];
    }
    case 'nonpositive':
      return conePair(random, { ...cone, type: 'nonnegative' }, depth).map((v) => scaled(-1, v)) as Pair;
  }
}

export function interiorPair(random: Random, cone: Cone): Pair {
  return conePair(random, cone, random.between(0.2, 0.9));
}

/** Orthogonal: mostly both on the boundary, sometimes one interior and the other zero. */
export function complementaryPair(random: Random, cone: Cone): Pair {
  const kind = random.pick(['boundary', 'boundary', 'boundary', 'slack', 'multiplier']);
  const [slack, multiplier] = kind === 'boundary' ? conePair(random, cone, 1) : interiorPair(random, cone);
  return [
    scaled(kind === 'multiplier' ? 0 : 1, slack),
    scaled(kind === 'slack' ? 0 : random.between(0.2, 3), multiplier),
  ];
}
