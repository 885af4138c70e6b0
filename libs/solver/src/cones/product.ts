import type { Point } from '../ipm/point.js';
import { at, type Workspace } from '../kernel/workspace.js';
import type { Layout, RowRange } from '../prepare/standard-form.js';
import type { Cone, ScalingBlocks } from './cone.js';
import { NonnegativeCone } from './nonnegative.js';
import { NonsymmetricCones, exponentialBarrier, powerBarrier } from './nonsymmetric.js';
import { SmallQuadraticCones, WideQuadraticCones } from './quadratic.js';

/** All the cones of a problem. Equations have no entry: their s, H and offset stay zero. */
export class ProductCone implements Required<Cone> {
  readonly degree: number;
  readonly isSymmetric: boolean;
  private readonly families: Cone[];

  constructor(workspace: Workspace, layout: Layout, blocks: ScalingBlocks, alphas: Float64Array) {
    const { kernels } = workspace;
    const { smallQuadratic, power, exponential } = layout;
    const smallStarts: number[] = [];
    for (let row = smallQuadratic.begin; row <= smallQuadratic.end; row += 3) smallStarts.push(row);
    const rootsOf = ({ begin }: RowRange): number => at(blocks.roots, 3 * (begin - smallQuadratic.begin));
    this.families = [
      new NonnegativeCone(kernels, blocks, layout.inequalities.end),
      new SmallQuadraticCones(workspace, blocks, smallStarts),
      new WideQuadraticCones(workspace, blocks, layout.wideStarts),
      new NonsymmetricCones(workspace, powerBarrier(kernels, alphas), power, rootsOf(power)),
      new NonsymmetricCones(workspace, exponentialBarrier(kernels), exponential, rootsOf(exponential)),
    ].filter((family) => family.degree > 0);
    this.degree = this.families.reduce((sum, family) => sum + family.degree, 0);
    this.isSymmetric = power.begin === exponential.end;
  }

  writeUnit(unit: number): void {
    for (const family of this.families) family.writeUnit(unit);
  }

  scale(point: Point): boolean {
    return this.families.every((family) => family.scale(point));
  }

  writeOffset(point: Point, predictor: Point, target: number, weight: number, offset: number): void {
    for (const family of this.families) family.writeOffset(point, predictor, target, weight, offset);
  }

  longestStep(point: Point, direction: Point, limit: number): number {
    for (const family of this.families) limit = family.longestStep(point, direction, limit);
    return limit;
  }

  writeRecentring(
    point: Point,
    direction: Point,
    length: number,
    low: number,
    high: number,
    offset: number,
  ): void {
    for (const family of this.families) family.writeRecentring?.(point, direction, length, low, high, offset);
  }

  leastProduct(point: Point): number {
    let least = Infinity;
    for (const family of this.families) least = Math.min(least, family.leastProduct?.(point) ?? Infinity);
    return least;
  }

  completeSlack(direction: Point): void {
    for (const family of this.families) family.completeSlack?.(direction);
  }
}
