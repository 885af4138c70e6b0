import type { ScalingBlocks } from '../cones/cone.js';
import type { Kernels } from '../generated/kernels.js';
import type { Point } from '../memory/point.js';
import type { ScaledData } from '../prepare/scaled-data.js';
import { at, type Workspace } from '../memory/workspace.js';
import { KktPattern, type Coupling } from './pattern.js';

/** Solves [P A'; A -H] [x; z] = f, for two right-hand sides at the price of one. */
export class KktSystem {
  readonly blocks: ScalingBlocks;
  readonly factorEntries: number;
  readonly factorOperations: number;
  private readonly kernels: Kernels;
  readonly pattern: KktPattern;
  private readonly entries: Float64Array;
  /** The small cones' entries before their transformation. */
  private readonly tripleEntries: Float64Array;
  private readonly curvature: Float64Array;
  readonly record: number;

  constructor(
    private readonly workspace: Workspace,
    private readonly data: ScaledData,
    coupling?: Coupling,
  ) {
    const kernels = (this.kernels = workspace.kernels);
    const pattern = (this.pattern = new KktPattern(workspace, data, coupling));
    const { bounds, equations, wide } = data.layout;
    this.factorEntries = kernels.factorEntries(pattern.factor);
    this.factorOperations = kernels.factorOperations(pattern.factor);
    this.entries = workspace.reals(pattern.entryCount);
    this.tripleEntries = workspace.reals(pattern.tripleEntryCount);
    this.curvature = workspace.reals(data.columnCount);
    this.blocks = {
      diagonal: workspace.reals(data.rowCount),
      roots: workspace.reals(9 * pattern.tripleCount),
      u: at(this.entries, pattern.firstOfU - wide.begin),
      v: at(this.entries, pattern.firstOfU + wide.end - 2 * wide.begin),
    };
    const { A, columnCount, rowCount } = data;
    const [entries, curvature, scaling] = [
      at(this.entries, 0),
      at(this.curvature, 0),
      at(this.blocks.diagonal, 0),
    ];
    this.record = kernels.newKkt(pattern.factor, columnCount, rowCount, entries, curvature, scaling);
    kernels.setBounds(this.record, bounds.end, A.index.byteOffset, at(A.values, 0));
    const [tripleEntries, roots] = [at(this.tripleEntries, 0), at(this.blocks.roots, 0)];
    kernels.setTriples(
      this.record,
      equations.end,
      pattern.tripleCount,
      pattern.triples,
      tripleEntries,
      roots,
    );
    const { coupledNodes } = pattern;
    if (coupling)
      kernels.setCoupling(
        this.record,
        coupledNodes.length,
        coupledNodes.byteOffset,
        at(coupling.diagonal, 0),
      );
  }

  /** Where the coupling's entries belong. */
  get coupledEntries(): Float64Array {
    return this.entries.subarray(this.pattern.firstCoupled);
  }

  /** Copies A and P, after they have changed. */
  load(): void {
    const { entries, tripleEntries, pattern, kernels } = this;
    const { A, records, layout } = this.data;
    const [linear, triples, wide] = [
      A.start[layout.bounds.end],
      A.start[layout.equations.end],
      A.start[layout.wide.begin],
    ];
    kernels.scatterEntries(wide - triples, at(A.values, triples), pattern.triplePlaces, at(tripleEntries, 0));
    kernels.scale(at(entries, 0), 1, at(tripleEntries, 0), tripleEntries.length);
    kernels.scale(at(entries, tripleEntries.length), 1, at(A.values, linear), triples - linear);
    kernels.scale(
      at(entries, tripleEntries.length + triples - linear),
      1,
      at(A.values, wide),
      A.values.length - wide,
    );
    kernels.splitDiagonal(records.halfP, at(this.curvature, 0), at(entries, pattern.firstOfP));
  }

  /** Factors the matrix with the H that the cones last wrote, and with the shifts of its diagonal at this address. */
  factorise(shifts: number): void {
    this.workspace.team.prepare(this.factorOperations);
    this.kernels.factoriseKkt(this.record, shifts);
  }

  /** Each solution receives x, z and s = -Hz, though wide cones must complete their s. */
  solve(side: number, solution: Point, otherSide = 0, otherSolution: Point = solution): void {
    this.kernels.solveKkt(this.record, side, solution.x, otherSide, otherSolution.x);
  }
}
