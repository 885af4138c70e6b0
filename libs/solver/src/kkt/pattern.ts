import type { Workspace } from '../memory/workspace.js';
import type { ScaledData } from '../prepare/scaled-data.js';

/** Further entries between some columns or rows, which their owner writes before each factorisation. */
export interface Coupling {
  /** The place of each of its members in a right-hand side. */
  indexOf: Int32Array;
  /** For each member, the later ones that it has an entry with. */
  neighbourStart: Int32Array;
  neighbours: Int32Array;
  /** By member: what it adds to the size of its diagonal entry. */
  diagonal: Float64Array;
}

/**
 * The off-diagonal entries of the matrix that is factored. Its nodes are the columns, the rows but the bounds, and
 * two for each wide cone. Its entries come in this order: cones of three rows, other rows, u, v, P and the coupling.
 */
export class KktPattern {
  readonly nodeCount: number;
  /** Add this to a row's number for its node. */
  readonly rowShift: number;
  readonly tripleCount: number;
  readonly triples: number;
  /** The address of the entry that holds each of A's entries in the cones of three rows. */
  readonly triplePlaces: number;
  readonly tripleEntryCount: number;
  readonly firstOfU: number;
  readonly firstOfP: number;
  readonly firstCoupled: number;
  /** The node of each member of the coupling. */
  readonly coupledNodes: Int32Array;
  readonly factor: number;
  readonly entryCount: number;
  readonly rows: Int32Array;
  readonly cols: Int32Array;

  constructor(workspace: Workspace, data: ScaledData, coupling?: Coupling) {
    const { kernels } = workspace;
    const { A, halfP, layout, columnCount, records } = data;
    const { bounds, equations, wide } = layout;
    const wideCount = layout.wideStarts.length - 1;
    const shift = (this.rowShift = columnCount - bounds.end);
    this.nodeCount = shift + A.rowCount + 2 * wideCount;
    this.tripleCount = (wide.begin - equations.end) / 3;
    const tripleEntries = A.start[wide.begin] - A.start[equations.end];
    this.triplePlaces = workspace.allocate(4 * tripleEntries);
    this.triples = workspace.allocate(4 * kernels.tripleWords() * this.tripleCount);
    const mostEntries =
      A.index.length +
      tripleEntries +
      2 * (wide.end - wide.begin) +
      halfP.index.length +
      (coupling?.neighbours.length ?? 0);
    const rows = (this.rows = workspace.ints(mostEntries)).byteOffset;
    const cols = (this.cols = workspace.ints(mostEntries)).byteOffset;

    let count = (this.tripleEntryCount = kernels.listTripleEntries(
      records.A,
      columnCount,
      equations.end,
      this.tripleCount,
      shift,
      this.triples,
      this.triplePlaces,
      rows,
      cols,
    ));
    count = kernels.listRowEntries(records.A, bounds.end, equations.end, shift, rows, cols, count);
    count = this.firstOfU = kernels.listRowEntries(records.A, wide.begin, wide.end, shift, rows, cols, count);
    for (let node = shift + wide.end; node < shift + wide.end + 2; node++)
      count = kernels.listExpansionEntries(wideCount, data.wideStarts, node, shift, rows, cols, count);
    this.firstOfP = count;
    this.firstCoupled = kernels.listQuadraticEntries(records.halfP, rows, cols, count);
    this.coupledNodes = workspace.copyOfInts(
      coupling?.indexOf.map((i) => (i < columnCount ? i : i - bounds.end)) ?? [],
    );
    this.entryCount = coupling ? this.listCoupling(coupling) : this.firstCoupled;

    const hollow = workspace.ints(this.nodeCount);
    kernels.markHollow(
      records.A,
      records.halfP,
      columnCount,
      bounds.end,
      shift + equations.begin,
      shift + equations.end,
      this.nodeCount,
      hollow.byteOffset,
    );
    for (const node of this.coupledNodes) hollow[node] = 0;
    this.factor = kernels.analyse(this.nodeCount, this.entryCount, rows, cols, hollow.byteOffset);
  }

  private listCoupling({ neighbourStart, neighbours }: Coupling): number {
    const { rows, cols, coupledNodes } = this;
    let count = this.firstCoupled;
    coupledNodes.forEach((node, member) => {
      for (let k = neighbourStart[member]; k < neighbourStart[member + 1]; k++) {
        rows[count] = node;
        cols[count++] = coupledNodes[neighbours[k]];
      }
    });
    return count;
  }
}
