// Identities that each cone's kernels must satisfy at any interior pair.
import type { Cone } from '@coneyard/models';
import { describe, expect, it } from 'vitest';
import { isWithin } from '../src/check/cone-distance.js';
import { Embedding } from '../src/ipm/embedding.js';
import type { Point } from '../src/memory/point.js';
import { Workspace } from '../src/memory/workspace.js';
import { modelOf } from '../src/model/model.js';
import { prepare, USUAL_FORMULATION } from '../src/prepare/prepare.js';
import { conePair } from './cone-pairs.js';
import { diagonal } from './expectations.js';
import { seeded, times } from './random.js';

const [workspace, preparation] = [Workspace.acquire(), Workspace.acquire()];
const dot = (a: number[], b: number[]) => a.reduce((sum, entry, i) => sum + entry * b[i], 0);

/** The kernels of one cone, on plain arrays. */
function kernelsOf(cone: Cone) {
  const { dim } = cone;
  const ones = times(dim, () => 1);
  const conic = { matrix: diagonal(ones), cones: [cone] };
  const { form } = prepare(
    modelOf({ objective: { sense: 'minimize', linear: ones }, variables: { count: dim }, conic }),
    { ...USUAL_FORMULATION, presolve: false },
    preparation,
  );
  workspace.clear();
  const embedding = new Embedding(workspace, form);
  embedding.load(form, false);
  const { cones, point, kkt } = embedding;
  const [direction, out] = [embedding.newPoint(), workspace.reals(dim)];
  const place = (target: Point, s: number[], z: number[]) => target.values.set([...z, ...s], dim);
  return {
    degree: cones.degree,
    unit: [...embedding.unit.values.subarray(dim, 2 * dim)],
    moveTo(s: number[], z: number[]) {
      place(point, s, z);
      expect(cones.scale(point)).toBe(true);
      return cones.leastProduct;
    },
    /** The offset less s: -target shadow + weight (the second-order term). */
    offset(target: number, weight: number, ds = ones, dz = ones) {
      place(direction, ds, dz);
      cones.writeOffset(point, direction, target, weight, out.byteOffset);
      return [...out].map((entry, i) => entry - point.values[2 * dim + i]);
    },
    timesScaling(v: number[]) {
      if (cone.type === 'nonnegative') return v.map((entry, i) => kkt.blocks.diagonal[i] * entry);
      if (dim === 3) {
        const roots = times(3, (i) => [...kkt.blocks.roots.subarray(3 * i, 3 * i + 3)]);
        const half = times(3, (k) =>
          dot(
            v,
            roots.map((row) => row[k]),
          ),
        );
        return roots.map((row) => dot(row, half));
      }
      place(direction, ones, v);
      cones.completeSlack(direction);
      return [...direction.values.subarray(2 * dim, 3 * dim)].map((entry) => -entry);
    },
    longestStep(ds: number[]) {
      place(
        direction,
        ds,
        times(dim, () => 0),
      );
      const steps = { primal: 1e3, dual: 1e3 };
      cones.shorten(steps, point, direction);
      expect(steps.dual).toBe(1e3);
      return steps.primal;
    },
  };
}

function expectSame(actual: number[], expected: number[], relative: number) {
  const miss = Math.hypot(...actual.map((entry, i) => entry - expected[i]));
  expect(miss).toBeLessThanOrEqual(relative * Math.hypot(...expected));
}

// The lighter weight goes first in the solver, so 1e-6 stands for 1 - 1e-6 as well.
const CONES: Cone[] = [
  ...[1e-6, 1e-4, 0.01, 0.3, 0.5].map((weight): Cone => ({
    type: 'power',
    dim: 3,
    alpha: [weight, 1 - weight],
  })),
  { type: 'exponential', dim: 3 },
  { type: 'quadratic', dim: 3 },
  { type: 'quadratic', dim: 9 },
  { type: 'nonnegative', dim: 4 },
];

describe.each(CONES)('%j', (cone) => {
  const random = seeded(1);
  const interior = (side: number) => conePair(random, cone, 1 - random.magnitude(1e-4, 0.9))[side];
  const pairs = times(100, () => [interior(0), interior(1)]);
  const negated = (v: number[]) => v.map((entry) => -entry);

  it('has a unit point that is its own shadow', () => {
    const kernels = kernelsOf(cone);
    kernels.moveTo(kernels.unit, kernels.unit);
    expectSame(negated(kernels.offset(1, 0)), kernels.unit, 1e-12);
  });

  it("has a barrier F with -z'grad F(z) equal to its degree", () => {
    const kernels = kernelsOf(cone);
    for (const [s, z] of pairs) {
      kernels.moveTo(s, z);
      expect(-dot(z, kernels.offset(1, 0))).toBeCloseTo(kernels.degree, 6);
    }
  });

  it('has a scaling that maps z to s', () => {
    const kernels = kernelsOf(cone);
    for (const [s, z] of pairs) {
      kernels.moveTo(s, z);
      // Entries are compared in their own units, which differ by the ratio of the weights.
      const weighted = (v: number[]) => v.map((entry, i) => entry * z[i]);
      expectSame(weighted(kernels.timesScaling(z)), weighted(s), 1e-7);
    }
  });

  it('has a second-order term that is exact along the iterate', () => {
    const kernels = kernelsOf(cone);
    for (const [s, z] of pairs) {
      kernels.moveTo(s, z);
      expectSame(kernels.offset(0, 1, s, z), s, 1e-5);
    }
  });

  it('steps to the boundary and no further', () => {
    const kernels = kernelsOf(cone);
    for (const [s, z] of pairs) {
      kernels.moveTo(s, z);
      const ds = s.map((_, i) => (i === 0 ? -1 : random.normal()));
      const after = (length: number) => Float64Array.from(s, (entry, i) => entry + length * ds[i]);
      const length = kernels.longestStep(ds);
      expect([0.999, 1.01].map((share) => isWithin(cone, cone.type, after(share * length), 0, 0))).toEqual([
        true,
        false,
      ]);
    }
  });

  // With s = -grad F(z), the least product is 3 / (s . -grad F*(s)), which is 1 only if -grad F*(s) = z.
  it.runIf(cone.type === 'power' || cone.type === 'exponential')('has -grad F*(-grad F(z)) = z', () => {
    const kernels = kernelsOf(cone);
    for (const [s, z] of pairs) {
      kernels.moveTo(s, z);
      const shadow = negated(kernels.offset(1, 0));
      expect(kernels.moveTo(shadow, z)).toBeCloseTo(1, 5);
      // Any other dual point sees the same primal shadow z.
      const other = interior(1);
      const product = kernels.moveTo(shadow, other);
      expect((product * dot(negated(kernels.offset(1, 0)), z)) / 3).toBeCloseTo(1, 4);
    }
  });
});
