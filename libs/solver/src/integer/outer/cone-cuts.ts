import type { Affine } from '../affine.js';
import { dotWith, PackedVectors, type LinearRow } from '../simplex/rows.js';
import type { CutBuilder } from './cuts.js';
import type { SmallCone } from './lift.js';
import { exponentialTangent, isOutside, powerTangent, tangentNear, type Triple } from './tangents.js';

/** Below this share of their typical sizes, a cone's entries give no direction. */
const APEX = 1e-7;
/** A point within this share of the boundary counts as on it. */
const NEAR = 1e-2;
/** Every plane costs a pivot, so those that cut less deep than this share of the deepest wait for a later round. */
const LEAST_DEPTH_SHARE = 0.05;

/** Tangent planes of the small cones, as rows of the linear program. */
export class ConeCuts {
  /** Three for each cone. */
  private readonly entries = new PackedVectors();
  private readonly constants: number[] = [];
  private readonly mobilities: Triple[];

  /** The cones' entries are in the program's columns. */
  constructor(
    private readonly cones: SmallCone[],
    private readonly builder: CutBuilder,
  ) {
    for (const { index, values, constant } of cones.flatMap((cone) => cone.entries)) {
      index.forEach((j, k) => this.entries.push(j, values[k]));
      this.entries.close();
      this.constants.push(constant);
    }
    const sizeOf = ({ values }: Affine): number => Math.hypot(...values);
    this.mobilities = cones.map((cone) => cone.entries.map(sizeOf) as Triple);
  }

  /** A few planes for each cone, where its entries have their typical sizes. */
  initial(): LinearRow[] {
    return this.cones.flatMap(({ alpha, entries }, cone) => {
      const [a, b] = this.mobilities[cone].map((size, i) => size || Math.abs(entries[i].constant) || 1);
      const planes =
        alpha === undefined
          ? [exponentialTangent(Math.log(a / b))]
          : [1, -1].map((sign) => powerTangent(alpha, b / a, sign));
      return planes.flatMap((plane) => this.rowOf(cone, plane) ?? []);
    });
  }

  /** The planes that cut x off by more than `violation`. */
  separating(x: Float64Array, violation: number): LinearRow[] {
    const cuts: LinearRow[] = [];
    for (let cone = 0; cone < this.cones.length; cone++) {
      const { alpha } = this.cones[cone];
      const point = this.pointOf(cone, x);
      if (!isOutside(alpha, point[0], point[1], point[2])) continue;
      const cut = this.rowOf(cone, tangentNear(alpha, point, this.mobilities[cone]), x, violation);
      if (cut) cuts.push(cut);
    }
    const depths = cuts.map((cut) => cut.lower - dotWith(cut, x));
    const deepest = depths.reduce((most, depth) => Math.max(most, depth), 0);
    return cuts.filter((_, k) => depths[k] >= LEAST_DEPTH_SHARE * deepest);
  }

  /** The planes that touch the cones at a conic optimum. With them the linear program has that optimum too. */
  touching(x: Float64Array): LinearRow[] {
    return this.cones.flatMap(({ alpha }, cone) => {
      const [a, b, c] = this.pointOf(cone, x);
      const [sizeOfA, sizeOfB] = this.mobilities[cone];
      const isAtApex = !(a > APEX * sizeOfA && b > APEX * sizeOfB && Number.isFinite(a + b + c));
      if (isAtApex || !isOutside(alpha, (1 - NEAR) * a, b, c)) return [];
      const plane =
        alpha === undefined ? exponentialTangent(c / b) : powerTangent(alpha, b / a, Math.sign(c));
      return this.rowOf(cone, plane) ?? [];
    });
  }

  private pointOf(cone: number, x: Float64Array): Triple {
    const { entries, constants } = this;
    const first = 3 * cone;
    return [
      entries.dot(first, x) + constants[first],
      entries.dot(first + 1, x) + constants[first + 1],
      entries.dot(first + 2, x) + constants[first + 2],
    ];
  }

  private rowOf(cone: number, plane: Triple, x?: Float64Array, violation?: number): LinearRow | undefined {
    const { start, index, values } = this.entries;
    let least = 0;
    for (let i = 0, entry = 3 * cone; i < 3; i++, entry++) {
      least -= plane[i] * this.constants[entry];
      for (let k = start[entry]; k < start[entry + 1]; k++) this.builder.add(index[k], plane[i] * values[k]);
    }
    return this.builder.finish(least, x, violation);
  }
}
