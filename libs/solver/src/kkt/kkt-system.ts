import type { ScalingBlocks } from '../cones/cone.js';
import type { Kernels } from '../generated/kernels.js';
import type { Point } from '../ipm/point.js';
import type { ScaledData } from '../ipm/scaled-data.js';
import { at, type Workspace } from '../kernel/workspace.js';
import type { StandardForm } from '../prepare/standard-form.js';
import { KktPattern } from './pattern.js';

/** A pivot below this share of the terms that formed it is rounding noise. */
const NOISE_SHARE = 1e-15;
/** The wide cones' extra nodes have pivots as small as mu by design, so they are not regularised. */
const LEAST_EXPANSION_PIVOT = 1e-30;

/** Solves [P A'; A -H] [x; z] = f, for two right-hand sides at the price of one. */
export class KktSystem {
  readonly blocks: ScalingBlocks;
  readonly factorEntries: number;
  readonly factorOperations: number;
  private readonly kernels: Kernels;
  private readonly pattern: KktPattern;
  private readonly entries: Float64Array;
  /** The small cones' entries before their transformation. */
  private readonly tripleEntries: Float64Array;
  private readonly curvature: Float64Array;
  private readonly diagonal: Float64Array;
  private readonly leastPivots: Float64Array;
  private readonly lanes: Float64Array;
  private readonly positions: number;

  constructor(
    workspace: Workspace,
    form: StandardForm,
    private readonly data: ScaledData,
  ) {
    const kernels = (this.kernels = workspace.kernels);
    const pattern = (this.pattern = new KktPattern(workspace, form));
    const { wide } = form.layout;
    this.factorEntries = kernels.factorEntries(pattern.factor);
    this.factorOperations = kernels.factorOperations(pattern.factor);
    this.positions = kernels.factorPositions(pattern.factor);
    this.entries = workspace.reals(pattern.entryCount);
    this.tripleEntries = workspace.reals(pattern.tripleEntryCount);
    this.curvature = workspace.reals(data.columnCount);
    this.diagonal = workspace.reals(pattern.nodeCount);
    this.leastPivots = workspace.reals(pattern.nodeCount);
    this.lanes = workspace.reals(2 * pattern.nodeCount);
    this.blocks = {
      diagonal: workspace.reals(data.rowCount),
      roots: workspace.reals(9 * pattern.tripleCount),
      u: at(this.entries, pattern.firstOfU - wide.begin),
      v: at(this.entries, pattern.firstOfU + wide.end - 2 * wide.begin),
    };
    for (let node = pattern.rowShift + data.rowCount; node < pattern.nodeCount; node += 2) {
      this.diagonal[node] = 1;
      this.diagonal[node + 1] = -1;
      this.leastPivots[node] = LEAST_EXPANSION_PIVOT;
      this.leastPivots[node + 1] = -LEAST_EXPANSION_PIVOT;
    }
  }

  /** Copies A and P, after they have changed. */
  load(): void {
    const { entries, tripleEntries, pattern, kernels } = this;
    const { A, halfP, layout } = this.data;
    const [linear, triples, wide] = [
      A.start[layout.bounds.end],
      A.start[layout.equations.end],
      A.start[layout.wide.begin],
    ];
    for (let k = triples; k < wide; k++) tripleEntries[pattern.triplePlaces[k - triples]] = A.values[k];
    kernels.scale(at(entries, 0), 1, at(tripleEntries, 0), tripleEntries.length);
    kernels.scale(at(entries, tripleEntries.length), 1, at(A.values, linear), triples - linear);
    kernels.scale(
      at(entries, tripleEntries.length + triples - linear),
      1,
      at(A.values, wide),
      A.values.length - wide,
    );
    for (let j = 0, place = pattern.firstOfP; j < halfP.rowCount; j++) {
      const begin = halfP.start[j];
      let end = halfP.start[j + 1];
      if (end > begin && halfP.index[end - 1] === j) this.curvature[j] = 2 * halfP.values[--end];
      kernels.scale(at(entries, place), 1, at(halfP.values, begin), end - begin);
      place += end - begin;
    }
  }

  /** Sets what is added to the diagonal, which is also the least that a pivot may be. */
  regularise(columnPivot: number, rowPivot: number): void {
    const { columnCount, rowCount, layout } = this.data;
    this.kernels.fill(at(this.leastPivots, 0), columnPivot, columnCount);
    this.kernels.fill(at(this.leastPivots, columnCount), -rowPivot, rowCount - layout.bounds.end);
  }

  /** Factors the matrix with the H that the cones last wrote. */
  factorise(): void {
    const { kernels, pattern, blocks } = this;
    const { A, columnCount, rowCount, layout } = this.data;
    const [bounds, entries, diagonal] = [layout.bounds.end, at(this.entries, 0), at(this.diagonal, 0)];
    const [roots, tripleScaling] = [at(blocks.roots, 0), at(blocks.diagonal, layout.equations.end)];
    kernels.transformTriples(
      pattern.tripleCount,
      pattern.triples,
      roots,
      tripleScaling,
      at(this.tripleEntries, 0),
      entries,
    );
    kernels.scale(diagonal, 1, at(this.curvature, 0), columnCount);
    kernels.foldBounds(bounds, A.index.byteOffset, at(A.values, 0), at(blocks.diagonal, 0), diagonal);
    kernels.scale(at(this.diagonal, columnCount), -1, at(blocks.diagonal, bounds), rowCount - bounds);
    kernels.combine(diagonal, 1, diagonal, 1, at(this.leastPivots, 0), pattern.rowShift + rowCount);
    kernels.factorise(
      pattern.factor,
      entries,
      diagonal,
      at(this.leastPivots, 0),
      NOISE_SHARE,
      at(this.lanes, 0),
    );
  }

  /** Each solution receives x, z and s = -Hz, though wide cones must complete their s. */
  solve(side: number, solution: Point, otherSide?: number, otherSolution?: Point): void {
    const lanes = at(this.lanes, 0);
    this.kernels.fill(lanes, 0, this.lanes.length);
    this.loadLane(side, lanes);
    if (otherSide !== undefined) this.loadLane(otherSide, lanes + 8);
    this.kernels.substitute(this.pattern.factor, lanes);
    this.readLane(lanes, side, solution);
    if (otherSide !== undefined && otherSolution) this.readLane(lanes + 8, otherSide, otherSolution);
  }

  private loadLane(side: number, lane: number): void {
    const { kernels, pattern, positions } = this;
    const { A, columnCount, rowCount, layout } = this.data;
    const bounds = layout.bounds.end;
    const rowSide = side + 8 * columnCount;
    kernels.loadNodes(columnCount, side, positions, lane);
    kernels.loadNodes(rowCount - bounds, rowSide + 8 * bounds, positions + 4 * columnCount, lane);
    kernels.loadBounds(
      bounds,
      A.index.byteOffset,
      at(A.values, 0),
      at(this.blocks.diagonal, 0),
      rowSide,
      positions,
      lane,
    );
    kernels.loadTriples(
      pattern.tripleCount,
      pattern.triples,
      positions + 4 * (pattern.rowShift + layout.equations.end),
      lane,
    );
  }

  private readLane(lane: number, side: number, { x, z, s }: Point): void {
    const { kernels, pattern, positions } = this;
    const { A, columnCount, rowCount, layout } = this.data;
    const bounds = layout.bounds.end;
    const [scaling, rows, triples] = [at(this.blocks.diagonal, 0), 8 * bounds, 8 * layout.equations.end];
    kernels.readNodes(columnCount, positions, lane, x);
    kernels.readBounds(bounds, A.index.byteOffset, at(A.values, 0), scaling, side + 8 * columnCount, x, z, s);
    kernels.readRows(
      rowCount - bounds,
      positions + 4 * columnCount,
      lane,
      scaling + rows,
      z + rows,
      s + rows,
    );
    kernels.readTriples(pattern.tripleCount, pattern.triples, z + triples, s + triples);
  }
}
