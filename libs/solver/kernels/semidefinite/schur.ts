// The Schur complement of semidefinite cones. A "term" is the symmetric matrix by which one node of the Newton
// system enters one cone. With K the cone's weight, terms A and B add trace(K A K B) to the entry of their nodes.
//
// Each term takes the cheapest of three ways (Fujisawa, Kojima and Nakata, 1997): entry by entry; through A K,
// which has only as many rows as A uses; or through the whole of K A K.
import { filledInts, newReals, newRecord } from '../arena';
import { Ints, NONE, Reals } from '../arrays';
import { combine, dot, fill, scale } from '../vectors';
import { Block, blockAt } from './block';
import { Scratch, pack, strideOf } from './matrix';
import { LOWER_ONLY, multiply } from './product';

/** The time of a multiplication and addition in a tiled product, and in a vector loop, against one on scattered entries. */
const TILED_COST: f64 = 0.1;
const VECTOR_COST: f64 = 0.25;
/** What a tiled product costs however small it is. */
const PRODUCT_OVERHEAD: f64 = 100;

/** Terms are stored cone by cone, and within a cone by rising node. Each is paired with itself and those after it. */
@unmanaged
export class Schur {
  scratch: Scratch;
  blocks: usize;
  /** By cone. */
  termStart: Ints;
  /** By term. */
  coneOf: Ints;
  nodeOf: Ints;
  entryStart: Ints;
  /** By entry: its place in the cone's vector, its row and column in the matrix, and its value in the vector. */
  places: Ints;
  rows: Ints;
  columns: Ints;
  values: Reals;
  /** By row of the matrix: its number among those that the current term uses, or NONE. */
  slotOf: Ints;
  used: Ints;
  nodeCount: i32;
  /** By node: 1 for a column and -1 for a row; its terms; and the later nodes that it has an entry with. */
  signs: Ints;
  nodeTermStart: Ints;
  nodeTerms: Ints;
  neighbourStart: Ints;
  neighbours: Ints;
  /** By node: the row of the complement that is being formed. */
  sums: Reals;

  /** A is the sum, over its entries, of this times (e_i e_j' + e_j e_i') / sqrt(2). */
  @inline
  coefficient(entry: i32): f64 {
    return this.rows[entry] === this.columns[entry] ? Math.SQRT1_2 * this.values[entry] : this.values[entry];
  }
}

export function newSchur(scratch: Scratch, blocks: usize, largestOrder: i32, nodeCount: i32): Schur {
  const schur = newRecord<Schur>();
  schur.scratch = scratch;
  schur.blocks = blocks;
  schur.nodeCount = nodeCount;
  schur.slotOf = filledInts(largestOrder, NONE);
  schur.used = filledInts(largestOrder, 0);
  schur.sums = newReals(nodeCount);
  fill(schur.sums, 0, nodeCount);
  return schur;
}

export function setSchurTerms(
  schur: Schur,
  termStart: Ints,
  coneOf: Ints,
  nodeOf: Ints,
  entryStart: Ints,
): void {
  schur.termStart = termStart;
  schur.coneOf = coneOf;
  schur.nodeOf = nodeOf;
  schur.entryStart = entryStart;
}

export function setSchurEntries(schur: Schur, places: Ints, rows: Ints, columns: Ints, values: Reals): void {
  schur.places = places;
  schur.rows = rows;
  schur.columns = columns;
  schur.values = values;
}

export function setSchurNodes(
  schur: Schur,
  signs: Ints,
  termStart: Ints,
  terms: Ints,
  neighbourStart: Ints,
  neighbours: Ints,
): void {
  schur.signs = signs;
  schur.nodeTermStart = termStart;
  schur.nodeTerms = terms;
  schur.neighbourStart = neighbourStart;
  schur.neighbours = neighbours;
}

function addByEntries(schur: Schur, block: Block, term: i32, end: i32): void {
  const stride = strideOf(block.order);
  const start = schur.entryStart;
  const rows = schur.rows;
  const columns = schur.columns;
  for (let own = start[term]; own < start[term + 1]; own++) {
    const p = block.weight.from(rows[own] * stride);
    const q = block.weight.from(columns[own] * stride);
    const coefficient = schur.coefficient(own);
    for (let other = term, e = start[term]; other < end; other++) {
      let sum: f64 = 0;
      for (const last = start[other + 1]; e < last; e++)
        sum += schur.coefficient(e) * (p[rows[e]] * q[columns[e]] + p[columns[e]] * q[rows[e]]);
      schur.sums[schur.nodeOf[other]] += coefficient * sum;
    }
  }
}

/** Numbers the rows of the matrix that the term uses, and returns how many there are. */
export function findUsedRows(schur: Schur, term: i32): i32 {
  let count = 0;
  for (let e = schur.entryStart[term]; e < schur.entryStart[term + 1]; e++) {
    for (let side = 0; side < 2; side++) {
      const row = side === 0 ? schur.rows[e] : schur.columns[e];
      if (schur.slotOf[row] !== NONE) continue;
      schur.slotOf[row] = count;
      schur.used[count++] = row;
    }
  }
  return count;
}

/** Writes the used columns of K to the scratch's `first`, and those of sqrt(2) K A to its `second`. */
function writeFactors(schur: Schur, block: Block, term: i32, rank: i32): void {
  const order = block.order;
  const stride = strideOf(order);
  const weight = block.weight;
  const weighted = schur.scratch.second;
  for (let slot = 0; slot < rank; slot++)
    scale(schur.scratch.first.from(slot * stride), 1, weight.from(schur.used[slot] * stride), order);
  const begin = schur.entryStart[term];
  const end = schur.entryStart[term + 1];
  if (f64(end - begin) * VECTOR_COST * 2 > f64(order) * f64(rank) * TILED_COST + f64(order)) {
    // A is dense enough for a tiled product.
    const dense = schur.scratch.third;
    fill(dense, 0, stride * rank);
    for (let e = begin; e < end; e++) {
      const i = schur.slotOf[schur.rows[e]];
      const j = schur.slotOf[schur.columns[e]];
      dense[j * stride + i] += schur.coefficient(e);
      dense[i * stride + j] += schur.coefficient(e);
    }
    return multiply(schur.scratch, weighted, schur.scratch.first, dense, order, rank, 0);
  }
  fill(weighted, 0, stride * rank);
  for (let e = begin; e < end; e++) {
    const i = schur.rows[e];
    const j = schur.columns[e];
    const ofI = weighted.from(schur.slotOf[i] * stride);
    const ofJ = weighted.from(schur.slotOf[j] * stride);
    combine(ofI, 1, ofI, schur.coefficient(e), weight.from(j * stride), order);
    combine(ofJ, 1, ofJ, schur.coefficient(e), weight.from(i * stride), order);
  }
}

function addByFactors(schur: Schur, block: Block, term: i32, end: i32, rank: i32): void {
  const stride = strideOf(block.order);
  for (let other = term, e = schur.entryStart[term]; other < end; other++) {
    let sum: f64 = 0;
    for (const last = schur.entryStart[other + 1]; e < last; e++) {
      const left = schur.scratch.first.from(schur.rows[e]);
      const right = schur.scratch.second.from(schur.columns[e]);
      let entry: f64 = 0;
      for (let at = 0; at < rank * stride; at += stride) entry += left[at] * right[at];
      sum += schur.coefficient(e) * entry;
    }
    schur.sums[schur.nodeOf[other]] += sum;
  }
}

function addByProduct(schur: Schur, block: Block, term: i32, end: i32, rank: i32): void {
  const scratch = schur.scratch;
  const order = block.order;
  const packed = scratch.second;
  const values = schur.values;
  const places = schur.places;
  multiply(scratch, scratch.third, scratch.first, scratch.second, order, rank, LOWER_ONLY);
  pack(packed, scratch.third, order);
  for (let other = term; other < end; other++) {
    const first = schur.entryStart[other];
    const last = schur.entryStart[other + 1];
    let sum: f64 = 0;
    if (2 * (last - first) === order * (order + 1)) sum = dot(values.from(first), packed, last - first);
    else for (let e = first; e < last; e++) sum += values[e] * packed[places[e]];
    schur.sums[schur.nodeOf[other]] += Math.SQRT1_2 * sum;
  }
}

function addTerm(schur: Schur, term: i32): void {
  const cone = schur.coneOf[term];
  const block = blockAt(schur.blocks, cone);
  const end = schur.termStart[cone + 1];
  const rank = findUsedRows(schur, term);
  const order = f64(block.order);
  const own = f64(schur.entryStart[term + 1] - schur.entryStart[term]);
  const others = f64(schur.entryStart[end] - schur.entryStart[term]);
  const byFactors = others * f64(rank + 1);
  const byProduct = PRODUCT_OVERHEAD + (order * order * (TILED_COST * f64(rank) + 1) + others) / 2;
  if (2 * own * others <= 2 * (own + f64(rank)) * order * VECTOR_COST + min(byFactors, byProduct)) {
    addByEntries(schur, block, term, end);
  } else {
    writeFactors(schur, block, term, rank);
    if (byFactors <= byProduct) addByFactors(schur, block, term, end, rank);
    else addByProduct(schur, block, term, end, rank);
  }
  for (let slot = 0; slot < rank; slot++) schur.slotOf[schur.used[slot]] = NONE;
}

/** Forms the complement row by row. `diagonal` receives the sizes of its entries, and `entries` their signs too. */
export function formSchur(schur: Schur, diagonal: Reals, entries: Reals): void {
  const neighbourStart = schur.neighbourStart;
  const neighbours = schur.neighbours;
  const sums = schur.sums;
  for (let node = 0; node < schur.nodeCount; node++) {
    const sign = f64(schur.signs[node]);
    for (let k = schur.nodeTermStart[node]; k < schur.nodeTermStart[node + 1]; k++)
      addTerm(schur, schur.nodeTerms[k]);
    diagonal[node] = sums[node];
    sums[node] = 0;
    for (let k = neighbourStart[node], end = neighbourStart[node + 1]; k < end; k++) {
      entries[k] = sign * sums[neighbours[k]];
      sums[neighbours[k]] = 0;
    }
  }
}

/** Adds to each cone's part of `vector` its terms, each times the entry of `side` that `indexOf` gives its node. */
export function addTerms(schur: Schur, termCount: i32, indexOf: Ints, side: Reals, vector: Reals): void {
  for (let term = 0; term < termCount; term++) {
    const part = vector.from(blockAt(schur.blocks, schur.coneOf[term]).firstRow);
    const multiple = side[indexOf[schur.nodeOf[term]]];
    for (let e = schur.entryStart[term], end = schur.entryStart[term + 1]; e < end; e++)
      part[schur.places[e]] += multiple * schur.values[e];
  }
}

/** The transpose of `addTerms`: adds to `side` each term's product with its cone's part of `vector`. */
export function addTermProducts(
  schur: Schur,
  termCount: i32,
  indexOf: Ints,
  vector: Reals,
  side: Reals,
): void {
  for (let term = 0; term < termCount; term++) {
    const part = vector.from(blockAt(schur.blocks, schur.coneOf[term]).firstRow);
    let sum: f64 = 0;
    for (let e = schur.entryStart[term], end = schur.entryStart[term + 1]; e < end; e++)
      sum += part[schur.places[e]] * schur.values[e];
    side[indexOf[schur.nodeOf[term]]] += sum;
  }
}
