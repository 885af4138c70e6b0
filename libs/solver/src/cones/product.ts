import type { Point } from '../memory/point.js';
import { at, type Workspace } from '../memory/workspace.js';
import type { Layout, RowRange } from '../prepare/standard-form.js';
import type { Cone, ScalingBlocks, StepLengths } from './cone.js';
import { NonnegativeCone } from './nonnegative.js';
import { NonsymmetricCones, exponentialBarrier, powerBarrier } from './nonsymmetric.js';
import { SmallQuadraticCones, WideQuadraticCones } from './quadratic.js';

const hasRows = ({ begin, end }: RowRange): boolean => end > begin;

function everyThirdRow({ begin, end }: RowRange): number[] {
  const rows: number[] = [];
  for (let row = begin; row <= end; row += 3) rows.push(row);
  return rows;
}

/** All the cones of a problem. Equations have no entry: their s, H and offset stay zero. */
export class ProductCone implements Required<Cone> {
  readonly degree: number;
  /** Whether all the cones take part in `writeRecentring`; if only some do, it is seldom worth its solve. */
  readonly canRecentre: boolean;
  private readonly families: Cone[];

  constructor(
    workspace: Workspace,
    layout: Layout,
    blocks: ScalingBlocks,
    alphas: Float64Array,
    semidefinite?: Cone,
  ) {
    const { kernels } = workspace;
    const { smallQuadratic, power, exponential } = layout;
    const rootsOf = ({ begin }: RowRange): number => at(blocks.roots, 3 * (begin - smallQuadratic.begin));
    const families: Cone[] = (this.families = []);
    if (layout.inequalities.end > 0)
      families.push(new NonnegativeCone(kernels, blocks, layout.inequalities.end));
    if (hasRows(smallQuadratic))
      families.push(new SmallQuadraticCones(workspace, blocks, everyThirdRow(smallQuadratic)));
    if (hasRows(layout.wide)) families.push(new WideQuadraticCones(workspace, blocks, layout.wideStarts));
    if (hasRows(power))
      families.push(new NonsymmetricCones(workspace, powerBarrier(kernels, alphas), power, rootsOf(power)));
    if (hasRows(exponential)) {
      families.push(
        new NonsymmetricCones(workspace, exponentialBarrier(kernels), exponential, rootsOf(exponential)),
      );
    }
    if (semidefinite) families.push(semidefinite);
    this.degree = this.families.reduce((sum, family) => sum + family.degree, 0);
    this.canRecentre = this.families.every((family) => family.writeRecentring);
  }

  writeUnit(unit: number): void {
    for (const family of this.families) family.writeUnit(unit);
  }

  scale(point: Point): boolean {
    for (const family of this.families) if (!family.scale(point)) return false;
    return true;
  }

  writeOffset(point: Point, predictor: Point, target: number, weight: number, offset: number): void {
    for (const family of this.families) family.writeOffset(point, predictor, target, weight, offset);
  }

  shorten(steps: StepLengths, point: Point, direction: Point): void {
    for (const family of this.families) family.shorten(steps, point, direction);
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

  get leastProduct(): number {
    let least = Infinity;
    for (const family of this.families) least = Math.min(least, family.leastProduct ?? Infinity);
    return least;
  }

  completeSlack(direction: Point): void {
    for (const family of this.families) family.completeSlack?.(direction);
  }
}
