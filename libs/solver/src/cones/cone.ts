import type { Point } from '../memory/point.js';

/** Where the cones write their blocks of H, the scaling that maps z to s. */
export interface ScalingBlocks {
  /** By row. */
  diagonal: Float64Array;
  /** For cones of three rows, H = W'W: three numbers of W for each row, counted from the first such cone. */
  roots: Float64Array;
  /** For wide cones, H = diagonal + uu' - vv': addresses that are indexed by row. */
  u: number;
  v: number;
}

/** How far a direction can be followed before s leaves its cones, and before z does. */
export interface StepLengths {
  primal: number;
  dual: number;
}

/**
 * All the cones of one family, over consecutive rows. A direction satisfies ds + H dz = -offset.
 * Vectors given by address are indexed by row. Every method but `writeUnit` needs `scale` at the same point.
 */
export interface Cone {
  /** The sum of the barrier parameters. */
  readonly degree: number;
  /** The least complementarity product, for cones whose scaling fails far from the central path. */
  readonly leastProduct?: number;
  /** Writes the point e for which s = z = e is central, with mu = 1. */
  writeUnit(unit: number): void;
  /** Writes H. False if the point is not interior. */
  scale(point: Point): boolean;
  /** The offset that aims at products of `target`, with `weight` times the second-order term of `predictor`. */
  writeOffset(point: Point, predictor: Point, target: number, weight: number, offset: number): void;
  /** Shortens the steps until they keep s and z in these cones. */
  shorten(steps: StepLengths, point: Point, direction: Point): void;
  /** The offset that would pull the products after a step of `length` into [low, high]. */
  writeRecentring?(
    point: Point,
    direction: Point,
    length: number,
    low: number,
    high: number,
    offset: number,
  ): void;
  /** Sets s = -Hz, for cones whose H is more than its diagonal and roots. */
  completeSlack?(direction: Point): void;
}
