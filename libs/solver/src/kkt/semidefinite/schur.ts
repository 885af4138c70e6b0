import { packedSize } from '@coneyard/models';
import type { Kernels } from '../../generated/kernels.js';
import type { Workspace } from '../../memory/workspace.js';
import type { Coupling } from '../pattern.js';
import type { StandardForm } from '../../prepare/standard-form.js';
import { newInts } from '../../sparse/allocate.js';
import type { RowMatrix } from '../../sparse/row-matrix.js';
import type { SemidefiniteCones } from '../../cones/semidefinite.js';
import { requireRoomForEntries } from './memory.js';
import { NONE, SchurTerms } from './terms.js';

/** The diagonal grows by its own rounding error, so that rounding does not make the complement indefinite. */
const ROUNDING_SHARE = 4e-15;

/** P's entries off the diagonal. They may coincide with the complement's, so they are kept among them. */
function listCurvature({ rowCount, start, index }: RowMatrix): { row: number; source: number }[] {
  const entries = [];
  for (let row = 0; row < rowCount; row++)
    for (let source = start[row]; source < start[row + 1] && index[source] < row; source++)
      entries.push({ row, source });
  return entries;
}

/** What the semidefinite cones leave in the Newton system: G'K G, where G holds the terms and K the cones' weights. */
export class SchurComplement implements Coupling {
  readonly indexOf: Int32Array;
  readonly neighbourStart: Int32Array;
  readonly neighbours: Int32Array;
  /** By node, without its sign: the complement is added to the columns' block and subtracted from the rows'. */
  readonly diagonal: Float64Array;
  private readonly kernels: Kernels;
  private readonly terms: SchurTerms;
  private readonly record: number;
  private readonly orders: number[];
  /** Each node's terms. */
  private readonly nodeTermStart: Int32Array;
  private readonly nodeTerms: Int32Array;
  /** By entry of P off the diagonal: its place in P and among the complement's entries. */
  private readonly curvature: { source: number; target: number }[] = [];

  constructor(workspace: Workspace, form: StandardForm, ownerOf: Int32Array, cones: SemidefiniteCones) {
    const kernels = (this.kernels = workspace.kernels);
    const { P, q } = form;
    const curvature = listCurvature(P);
    const isCurved = new Uint8Array(q.length);
    for (const { row, source } of curvature) isCurved[row] = isCurved[P.index[source]] = 1;
    const terms = (this.terms = new SchurTerms(workspace, form, ownerOf, isCurved));
    const nodeCount = (this.indexOf = terms.indexOf).length;
    this.orders = cones.orders;
    const signs = workspace.copyOfInts(this.indexOf.map((index) => (index < q.length ? 1 : -1)));
    this.diagonal = workspace.reals(nodeCount);

    const start = (this.nodeTermStart = workspace.ints(nodeCount + 1).fill(0));
    for (const node of terms.nodeOf) start[node + 1]++;
    for (let node = 0; node < nodeCount; node++) start[node + 1] += start[node];
    const next = start.slice();
    this.nodeTerms = workspace.ints(terms.nodeOf.length);
    terms.nodeOf.forEach((node, term) => (this.nodeTerms[next[node]++] = term));

    const nodeAt = newInts(q.length);
    this.indexOf.forEach((index, node) => index < q.length && (nodeAt[index] = node));
    const curved: { other: number; source: number }[][] = [];
    for (const { row, source } of curvature) {
      const [a, b] = [nodeAt[row], nodeAt[P.index[source]]];
      (curved[Math.min(a, b)] ??= []).push({ other: Math.max(a, b), source });
    }
    const widest = cones.orders.reduce(
      (most, _, k) => Math.max(most, terms.termStart[k + 1] - terms.termStart[k]),
      0,
    );
    requireRoomForEntries(workspace, (widest * widest) / 2);
    this.neighbourStart = workspace.ints(nodeCount + 1);
    const entryCount = this.findNeighbours(curved);
    requireRoomForEntries(workspace, entryCount);
    this.neighbours = workspace.ints(entryCount);
    this.findNeighbours(curved, this.neighbours);

    this.record = kernels.newSchur(cones.scratch, cones.blocks, cones.largestOrder, nodeCount);
    const { termStart, coneOf, nodeOf, entryStart, places, rows, columns, values } = terms;
    kernels.setSchurTerms(
      this.record,
      termStart.byteOffset,
      coneOf.byteOffset,
      nodeOf.byteOffset,
      entryStart.byteOffset,
    );
    kernels.setSchurEntries(
      this.record,
      places.byteOffset,
      rows.byteOffset,
      columns.byteOffset,
      values.byteOffset,
    );
    const { nodeTermStart, nodeTerms, neighbourStart, neighbours } = this;
    kernels.setSchurNodes(
      this.record,
      signs.byteOffset,
      nodeTermStart.byteOffset,
      nodeTerms.byteOffset,
      neighbourStart.byteOffset,
      neighbours.byteOffset,
    );
  }

  /** The multiplications that `formExtended` takes, at most. */
  get extendedOperations(): number {
    const { termStart, entryStart, coneOf } = this.terms;
    return coneOf.reduce((sum, cone, term) => {
      const order = this.orders[cone];
      const [own, others] = [entryStart[term + 1], entryStart[termStart[cone + 1]]].map(
        (end) => end - entryStart[term],
      );
      return sum + 2 * own * order + Math.min(others, packedSize(order)) * Math.min(order, 2 * own) + others;
    }, 0);
  }

  load(A: RowMatrix): void {
    this.terms.load(A);
  }

  /** Writes `diagonal`, and the entries off it with those of P. */
  form(entries: Float64Array, P: RowMatrix): void {
    this.kernels.formSchur(this.record, this.diagonal.byteOffset, entries.byteOffset);
    this.kernels.scale(
      this.diagonal.byteOffset,
      1 + ROUNDING_SHARE,
      this.diagonal.byteOffset,
      this.diagonal.length,
    );
    this.addCurvature(entries, P);
  }

  /** Writes the complement to a double-double factor, and only P's share to `entries`. */
  formExtended(factor: number, systemNodes: Int32Array, entries: Float64Array, P: RowMatrix): void {
    this.kernels.formExtendedSchur(this.record, factor, systemNodes.byteOffset);
    this.addCurvature(entries.fill(0), P);
  }

  private addCurvature(entries: Float64Array, P: RowMatrix): void {
    for (const { source, target } of this.curvature) entries[target] += P.values[source];
  }

  /** vector += G side, where the vector is indexed by row. */
  addTerms(side: number, vector: number): void {
    this.kernels.addTerms(this.record, this.nodeTerms.length, this.indexOf.byteOffset, side, vector);
  }

  /** side += G'vector */
  addProducts(vector: number, side: number): void {
    this.kernels.addTermProducts(this.record, this.nodeTerms.length, this.indexOf.byteOffset, vector, side);
  }

  /** Counts, and lists if there is a list, the later nodes that share a cone or an entry of P with each node. */
  private findNeighbours(curved: { other: number; source: number }[][], list?: Int32Array): number {
    const { termStart, coneOf, nodeOf } = this.terms;
    const placeOf = new Float64Array(this.indexOf.length).fill(NONE);
    let count = 0;
    for (let node = 0; node < this.indexOf.length; node++) {
      const first = (this.neighbourStart[node] = count);
      const add = (other: number): void => {
        if (placeOf[other] >= first) return;
        if (list) list[count] = other;
        placeOf[other] = count++;
      };
      for (const term of this.nodeTerms.subarray(this.nodeTermStart[node], this.nodeTermStart[node + 1]))
        for (let later = term + 1, end = termStart[coneOf[term] + 1]; later < end; later++)
          add(nodeOf[later]);
      for (const { other, source } of curved[node] ?? []) {
        add(other);
        if (list) this.curvature.push({ source, target: placeOf[other] });
      }
    }
    return (this.neighbourStart[this.indexOf.length] = count);
  }
}
