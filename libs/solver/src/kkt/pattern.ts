import type { Workspace } from '../memory/workspace.js';
import type { StandardForm } from '../prepare/standard-form.js';
import { newInts } from '../sparse/allocate.js';

/** The size of the kernels' Triple record in 32-bit words. */
const TRIPLE_WORDS = 12;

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
  /** The entry that holds each of A's entries in the cones of three rows. */
  readonly triplePlaces: Int32Array;
  readonly tripleEntryCount: number;
  readonly firstOfU: number;
  readonly firstOfP: number;
  readonly firstCoupled: number;
  /** The node of each member of the coupling. */
  readonly coupledNodes: Int32Array;
  readonly factor: number;
  entryCount = 0;
  readonly rows: Int32Array;
  readonly cols: Int32Array;

  constructor(
    workspace: Workspace,
    private readonly form: StandardForm,
    coupling?: Coupling,
  ) {
    const { A, P, layout, q } = form;
    const [firstTriple, wide] = [layout.equations.end, layout.wide];
    this.rowShift = q.length - layout.bounds.end;
    this.nodeCount = this.rowShift + A.rowCount + 2 * (layout.wideStarts.length - 1);
    this.tripleCount = (wide.begin - firstTriple) / 3;
    this.triplePlaces = newInts(A.start[wide.begin] - A.start[firstTriple]);
    const records = workspace.ints(TRIPLE_WORDS * this.tripleCount);
    this.triples = records.byteOffset;
    const mostEntries =
      A.index.length +
      this.triplePlaces.length +
      2 * (wide.end - wide.begin) +
      P.index.length +
      (coupling?.neighbours.length ?? 0);
    this.rows = workspace.ints(mostEntries);
    this.cols = workspace.ints(mostEntries);

    const slotOf = newInts(q.length).fill(-1);
    for (let k = 0; k < this.tripleCount; k++) this.addTriple(3 * k, records, TRIPLE_WORDS * k, slotOf);
    this.tripleEntryCount = this.entryCount;
    this.addRows(layout.bounds.end, firstTriple);
    this.addRows(wide.begin, wide.end);
    this.firstOfU = this.entryCount;
    this.addExpansion(0);
    this.addExpansion(1);
    this.firstOfP = this.entryCount;
    this.addQuadratic();
    this.firstCoupled = this.entryCount;
    this.coupledNodes = workspace.copyOfInts(
      coupling?.indexOf.map((i) => (i < q.length ? i : i - layout.bounds.end)) ?? [],
    );
    if (coupling) this.addCoupling(coupling);
    this.factor = workspace.kernels.analyse(
      this.nodeCount,
      this.entryCount,
      this.rows.byteOffset,
      this.cols.byteOffset,
      this.markHollow(workspace.ints(this.nodeCount)).byteOffset,
    );
  }

  /** Equations, and columns without a bound or curvature. */
  private markHollow(hollow: Int32Array): Int32Array {
    const { A, P, layout, q } = this.form;
    hollow.fill(0).fill(1, 0, q.length);
    hollow.fill(1, this.rowShift + layout.equations.begin, this.rowShift + layout.equations.end);
    for (let i = 0; i < layout.bounds.end; i++) hollow[A.index[i]] = 0;
    for (let j = 0; j < P.rowCount; j++) if (P.start[j + 1] > P.start[j]) hollow[j] = 0;
    for (const node of this.coupledNodes) hollow[node] = 0;
    return hollow;
  }

  private add(row: number, col: number): void {
    this.rows[this.entryCount] = row;
    this.cols[this.entryCount++] = col;
  }

  private addRows(begin: number, end: number): void {
    const { start, index } = this.form.A;
    for (let i = begin; i < end; i++)
      for (let k = start[i]; k < start[i + 1]; k++) this.add(this.rowShift + i, index[k]);
  }

  private addQuadratic(): void {
    const { rowCount, start, index } = this.form.P;
    for (let i = 0; i < rowCount; i++)
      for (let k = start[i]; k < start[i + 1] && index[k] < i; k++) this.add(i, index[k]);
  }

  private addCoupling({ neighbourStart, neighbours }: Coupling): void {
    this.coupledNodes.forEach((node, member, nodes) => {
      for (let k = neighbourStart[member]; k < neighbourStart[member + 1]; k++)
        this.add(node, nodes[neighbours[k]]);
    });
  }

  private addExpansion(side: number): void {
    const { wideStarts, wide } = this.form.layout;
    for (let k = 0; k + 1 < wideStarts.length; k++) {
      const node = this.rowShift + wide.end + 2 * k + side;
      for (let i = wideStarts[k]; i < wideStarts[k + 1]; i++) this.add(node, this.rowShift + i);
    }
  }

  /** Takes the rows shortest first; each gets the columns of the row before it, and then its own. */
  private addTriple(offset: number, records: Int32Array, record: number, slotOf: Int32Array): void {
    const { start, index } = this.form.A;
    const firstTriple = this.form.layout.equations.end;
    const first = firstTriple + offset;
    const length = (i: number): number => start[first + i + 1] - start[first + i];
    let [shortest, longest] = [0, 2];
    for (let i = 1; i < 3; i++) if (length(i) < length(shortest)) shortest = i;
    for (let i = 1; i >= 0; i--) if (length(i) > length(longest)) longest = i;
    let previous = this.entryCount;
    for (let rank = 0; rank < 3; rank++) {
      const i = rank === 0 ? shortest : rank === 2 ? longest : 3 - shortest - longest;
      const [node, begin] = [this.rowShift + first + i, this.entryCount];
      records[record + rank] = offset + i;
      records[record + 3 + rank] = begin;
      for (let e = previous; e < begin; e++) this.add(node, this.cols[e]);
      for (let k = start[first + i]; k < start[first + i + 1]; k++) {
        if (slotOf[index[k]] < 0) {
          slotOf[index[k]] = this.entryCount - begin;
          this.add(node, index[k]);
        }
        this.triplePlaces[k - start[firstTriple]] = begin + slotOf[index[k]];
      }
      previous = begin;
    }
    for (let e = previous; e < this.entryCount; e++) slotOf[this.cols[e]] = -1;
  }
}
