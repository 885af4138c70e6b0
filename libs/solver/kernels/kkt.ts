// Factors and solves the Newton system  [P A'; A -H].  Its nodes are the columns, the rows but the bounds, and
// two for each wide cone.
import { allocate, newInts, newReals, newRecord } from './arena';
import { Ints, Pairs, Reals } from './arrays';
import {
  foldBounds,
  loadBounds,
  loadNodes,
  loadTriples,
  readBounds,
  readNodes,
  readRows,
  readTriples,
  transformTriples,
} from './eliminated-rows';
import { Factor } from './ldl/factor';
import { factorise } from './ldl/numeric';
import { substitute } from './ldl/substitution';
import { ExtendedFactor, factoriseExtended, substituteExtended } from './semidefinite/extended/ldl';
import { combine, scale } from './vectors';

/** A pivot below this share of the terms that formed it is rounding noise. */
const NOISE_SHARE: f64 = 1e-15;
/** The wide cones' extra nodes have pivots as small as mu by design, so they are not regularised. */
const LEAST_EXPANSION_PIVOT: f64 = 1e-30;

@unmanaged
class Kkt {
  factor: Factor;
  columnCount: i32;
  rowCount: i32;
  /** The bounds are the first rows. */
  boundCount: i32;
  boundColumns: Ints;
  boundEntries: Reals;
  /** By bound: the position of its column, and 1 / H as it was factored. */
  boundPlaces: Ints;
  boundInverses: Reals;
  firstTripleRow: i32;
  tripleCount: i32;
  triples: usize;
  /** The small cones' entries before their transformation. */
  tripleEntries: Reals;
  entries: Reals;
  /** The diagonals of P and H, and the roots of the small cones' blocks. */
  curvature: Reals;
  scaling: Reals;
  roots: Reals;
  /** Nodes whose diagonal grows in size by that of a Schur complement. */
  coupledCount: i32;
  coupledNodes: Ints;
  coupledDiagonal: Reals;
  /** If set, it stands in for `factor`, and holds the complement itself. */
  extended: ExtendedFactor | null;
  diagonal: Reals;
  leastPivots: Reals;
  lanes: Reals;
}

export function newKkt(
  factor: Factor,
  columnCount: i32,
  rowCount: i32,
  entries: Reals,
  curvature: Reals,
  scaling: Reals,
): Kkt {
  const kkt = newRecord<Kkt>();
  kkt.factor = factor;
  kkt.columnCount = columnCount;
  kkt.rowCount = rowCount;
  kkt.entries = entries;
  kkt.curvature = curvature;
  kkt.scaling = scaling;
  kkt.coupledCount = 0;
  kkt.extended = null;
  kkt.diagonal = changetype<Reals>(allocate(32 * f64(factor.size)));
  kkt.leastPivots = kkt.diagonal.from(factor.size);
  kkt.lanes = kkt.leastPivots.from(factor.size);
  return kkt;
}

export function setBounds(kkt: Kkt, count: i32, columns: Ints, entries: Reals): void {
  kkt.boundCount = count;
  kkt.boundColumns = columns;
  kkt.boundEntries = entries;
  kkt.boundInverses = newReals(count);
  kkt.boundPlaces = newInts(count);
  for (let i = 0; i < count; i++) kkt.boundPlaces[i] = kkt.factor.position[columns[i]];
}

export function setTriples(
  kkt: Kkt,
  firstRow: i32,
  count: i32,
  triples: usize,
  entries: Reals,
  roots: Reals,
): void {
  kkt.firstTripleRow = firstRow;
  kkt.tripleCount = count;
  kkt.triples = triples;
  kkt.tripleEntries = entries;
  kkt.roots = roots;
}

export function setCoupling(kkt: Kkt, count: i32, nodes: Ints, diagonal: Reals): void {
  kkt.coupledCount = count;
  kkt.coupledNodes = nodes;
  kkt.coupledDiagonal = diagonal;
}

export function setExtendedFactor(kkt: Kkt, factor: ExtendedFactor | null): void {
  kkt.extended = factor;
}

/** The shifts, by column and then by row, are added to the diagonal, and are also the least that a pivot may be. */
export function factoriseKkt(kkt: Kkt, shifts: Reals): void {
  const diagonal = kkt.diagonal;
  const least = kkt.leastPivots;
  const columnCount = kkt.columnCount;
  const rowNodes = kkt.rowCount - kkt.boundCount;
  const tripleScaling = kkt.scaling.from(kkt.firstTripleRow);
  transformTriples(kkt.tripleCount, kkt.triples, kkt.roots, tripleScaling, kkt.tripleEntries, kkt.entries);
  scale(least, 1, shifts, columnCount);
  scale(least.from(columnCount), -1, shifts.from(columnCount + kkt.boundCount), rowNodes);
  combine(diagonal, 1, least, 1, kkt.curvature, columnCount);
  foldBounds(kkt.boundCount, kkt.boundColumns, kkt.boundEntries, kkt.scaling, kkt.boundInverses, diagonal);
  combine(
    diagonal.from(columnCount),
    1,
    least.from(columnCount),
    -1,
    kkt.scaling.from(kkt.boundCount),
    rowNodes,
  );
  for (let node = columnCount + rowNodes; node < kkt.factor.size; node += 2) {
    diagonal[node] = 1;
    diagonal[node + 1] = -1;
    scale(least.from(node), LEAST_EXPANSION_PIVOT, diagonal.from(node), 2);
  }
  const extended = kkt.extended;
  if (extended) return factoriseExtended(extended, kkt.entries, diagonal, least);
  for (let k = 0; k < kkt.coupledCount; k++)
    diagonal[kkt.coupledNodes[k]] += copysign(kkt.coupledDiagonal[k], least[kkt.coupledNodes[k]]);
  factorise(kkt.factor, kkt.entries, diagonal, least, NOISE_SHARE, kkt.lanes);
}

/** Indexed by row, though the bounds have none. */
function rowPositions(kkt: Kkt): Ints {
  return kkt.factor.position.from(kkt.columnCount - kkt.boundCount);
}

function loadLanes(kkt: Kkt, first: Reals, second: Reals, lanes: Pairs): void {
  const position = kkt.factor.position;
  const columns = kkt.columnCount;
  const bounds = kkt.boundCount;
  const rowNodes = kkt.rowCount - bounds;
  loadNodes(columns, first, second, position, lanes);
  loadNodes(
    rowNodes,
    first.from(columns + bounds),
    second.from(columns + bounds),
    position.from(columns),
    lanes,
  );
  for (let node = columns + rowNodes; node < kkt.factor.size; node++) lanes[position[node]] = f64x2.splat(0);
  loadBounds(
    bounds,
    kkt.boundPlaces,
    kkt.boundEntries,
    kkt.boundInverses,
    first.from(columns),
    second.from(columns),
    lanes,
  );
  loadTriples(kkt.tripleCount, kkt.triples, rowPositions(kkt).from(kkt.firstTripleRow), lanes);
}

function readLane(kkt: Kkt, lane: Reals, side: Reals, x: Reals): void {
  const bounds = kkt.boundCount;
  const first = kkt.firstTripleRow;
  const position = rowPositions(kkt);
  const scaling = kkt.scaling;
  const z = x.from(kkt.columnCount);
  const s = z.from(kkt.rowCount);
  readNodes(kkt.columnCount, kkt.factor.position, lane, x);
  readBounds(
    bounds,
    kkt.boundColumns,
    kkt.boundEntries,
    kkt.boundInverses,
    side.from(kkt.columnCount),
    x,
    z,
    s,
  );
  readRows(bounds, first, position, lane, scaling, z, s);
  readTriples(
    kkt.tripleCount,
    kkt.triples,
    position.from(first),
    lane,
    scaling.from(first),
    z.from(first),
    s.from(first),
  );
  readRows(first + 3 * kkt.tripleCount, kkt.rowCount, position, lane, scaling, z, s);
}

/** Each solution is laid out as [x | z | s]. `otherSide` is 0 if there is only one. */
export function solveKkt(
  kkt: Kkt,
  side: Reals,
  solution: Reals,
  otherSide: Reals,
  otherSolution: Reals,
): void {
  const lanes = kkt.lanes;
  const hasOther = changetype<usize>(otherSide) !== 0;
  loadLanes(kkt, side, hasOther ? otherSide : side, changetype<Pairs>(lanes));
  const extended = kkt.extended;
  if (extended)
    for (let lane = 0; lane <= i32(hasOther); lane++) substituteExtended(extended, lanes.from(lane));
  else substitute(kkt.factor, changetype<Pairs>(lanes));
  readLane(kkt, lanes, side, solution);
  if (hasOther) readLane(kkt, lanes.from(1), otherSide, otherSolution);
}
