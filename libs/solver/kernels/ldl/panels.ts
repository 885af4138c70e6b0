// Groups the columns of the elimination tree into panels and numbers them for good.
import { filledInts, newInts, newRecord } from '../arena';
import { Ints, NONE } from '../arrays';
import { EliminationTree } from './elimination-tree';
import { Factor, MAX_PANEL_WIDTH } from './factor';
import { sortByKey } from './graph';

/** A thin column of count c keeps c(c+1)/2 addresses; past this, tiles are faster. */
const THIN_COUNT = 12;
/** Siblings are bundled if they fill this share of their parent's rows, are this long, and are this many. */
const BUNDLE_SHARE: f64 = 0.6;
const BUNDLE_COUNT = 6;
const BUNDLE_MEMBERS = 8;
/** A bundle of supernodes wider than one column stores zeros between them, so it is kept narrow. */
const PADDED_BUNDLE_WIDTH = 16;
/** A child joins its parent if that stores no more zeros than this many, or this share of the entries. */
const FREE_ZEROS: f64 = 24;
const ZERO_SHARE: f64 = 0.1;

/** Supernodes, each named by its last column. */
@unmanaged
class Supernodes {
  size: i32;
  tree: EliminationTree;
  /** The supernode that a column, or a smaller supernode, has joined; itself if none. */
  owner: Ints;
  width: Ints;
  /** Columns in one bundle of single siblings do not touch one another. */
  independent: Ints;
  bundled: Ints;

  @inline
  parentOf(supernode: i32): i32 {
    const above = this.tree.parent[supernode];
    return above === NONE ? NONE : this.owner[above];
  }

  /** Chains of columns that share their rows exactly. */
  findChains(): void {
    const count = this.tree.count;
    for (let j = this.size - 1; j >= 0; j--) {
      const continues = this.tree.parent[j] === j + 1 && count[j] === count[j + 1] + 1;
      this.owner[j] = continues ? this.owner[j + 1] : j;
      this.width[this.owner[j]] += 1;
    }
  }

  fillsParent(j: i32): bool {
    if (this.owner[j] !== j || this.tree.count[j] < BUNDLE_COUNT) return false;
    const parent = this.parentOf(j);
    const parentHeight = this.width[parent] + this.tree.count[parent];
    return (
      2 * this.width[j] <= PADDED_BUNDLE_WIDTH && f64(this.tree.count[j]) >= BUNDLE_SHARE * f64(parentHeight)
    );
  }

  /** Many siblings with nearly the same rows (scenarios, assets of a factor model) update as one block. */
  bundleSiblings(): void {
    const members = filledInts(this.size, 0);
    const parents = filledInts(this.size, NONE);
    for (let j = 0; j < this.size; j++) {
      if (!this.fillsParent(j)) continue;
      parents[j] = this.parentOf(j);
      members[parents[j]] += 1;
    }
    const openSingles = filledInts(this.size, NONE);
    const openChains = filledInts(this.size, NONE);
    for (let j = this.size - 1; j >= 0; j--) {
      const parent = parents[j];
      if (parent === NONE || members[parent] < BUNDLE_MEMBERS) continue;
      const single = this.width[j] === 1;
      const open = single ? openSingles : openChains;
      const bundle = open[parent];
      this.bundled[j] = 1;
      if (
        bundle !== NONE &&
        this.width[bundle] + this.width[j] <= (single ? MAX_PANEL_WIDTH : PADDED_BUNDLE_WIDTH)
      ) {
        this.owner[j] = bundle;
        this.width[bundle] += this.width[j];
      } else {
        open[parent] = j;
        this.independent[j] = i32(single);
      }
    }
  }

  /** Each thin column's height above the leaves, or NONE. A column is thin only if all below it are. */
  findThinLevels(): Ints {
    const level = filledInts(this.size, 0);
    for (let j = 0; j < this.size; j++) {
      if (this.tree.count[j] > THIN_COUNT || this.bundled[this.owner[j]]) level[j] = NONE;
      const above = this.tree.parent[j];
      if (above === NONE || level[above] === NONE) continue;
      level[above] = level[j] === NONE ? NONE : max(level[above], level[j] + 1);
    }
    for (let j = 0; j < this.size; j++) if (level[j] !== NONE) this.width[this.owner[j]] -= 1;
    return level;
  }

  /** Merges children into their parents where few zeros need be stored. */
  amalgamate(): void {
    const count = this.tree.count;
    const zeros = filledInts(this.size, 0);
    for (let j = 0; j < this.size; j++) {
      if (this.owner[j] !== j || this.width[j] === 0 || this.bundled[j] || this.tree.parent[j] === NONE)
        continue;
      const above = this.tree.parent[j];
      const parent = this.bundled[above] ? above : this.owner[above];
      if (this.bundled[parent]) continue;
      const width = f64(this.width[j] + this.width[parent]);
      const added = f64(this.width[j]) * f64(this.width[parent] + count[parent] - count[j]);
      const total = added + f64(zeros[j]) + f64(zeros[parent]);
      const share = ZERO_SHARE * width * (width / 2 + f64(count[parent]));
      const childEntries = f64(this.width[j]) * f64(count[j]);
      if (added > FREE_ZEROS && (total > share || added > childEntries)) continue;
      this.owner[j] = parent;
      this.width[parent] += this.width[j];
      zeros[parent] = i32(total);
    }
  }
}

/** Sets the factor's positions and panel boundaries. */
export function formPanels(factor: Factor, tree: EliminationTree): void {
  const size = factor.size;
  const nodes = newRecord<Supernodes>();
  nodes.size = size;
  nodes.tree = tree;
  nodes.owner = newInts(size);
  nodes.width = filledInts(size, 0);
  nodes.independent = filledInts(size, 0);
  nodes.bundled = filledInts(size, 0);
  nodes.findChains();
  nodes.bundleSiblings();
  const level = nodes.findThinLevels();
  nodes.amalgamate();
  const owner = nodes.owner;
  for (let j = size - 1; j >= 0; j--) owner[j] = owner[owner[j]];

  const columns = newInts(size);
  let thinCount = 0;
  for (let j = 0; j < size; j++) if (level[j] !== NONE) columns[thinCount++] = j;
  for (let j = 0, next = thinCount; j < size; j++) if (level[j] === NONE) columns[next++] = j;
  // By level, neighbouring columns do not wait for each other; by count, their loops are predictable.
  sortByKey(columns, thinCount, tree.count, THIN_COUNT + 1);
  sortByKey(columns, thinCount, level, size);
  sortByKey(columns.from(thinCount), size - thinCount, owner, size);

  let panelCount = 0;
  for (let column = 0; column < size;) {
    const supernode = owner[columns[column]];
    const thin = column < thinCount;
    for (let left = thin ? 1 : nodes.width[supernode]; left > 0; left -= MAX_PANEL_WIDTH) {
      const width = min(left, MAX_PANEL_WIDTH);
      factor.firstColumn[panelCount] = column;
      factor.top[panelCount] = nodes.independent[supernode] ? 1 : width;
      for (const end = column + width; column < end; column++) {
        factor.position[tree.order[columns[column]]] = column;
        factor.panelOf[column] = panelCount;
      }
      panelCount++;
    }
  }
  factor.firstColumn[panelCount] = size;
  factor.panelCount = panelCount;
  factor.thinCount = thinCount;
  factor.firstFullColumn = size;
  for (let panel = panelCount - 1; panel >= thinCount; panel--) {
    const first = factor.firstColumn[panel];
    if (factor.top[panel] !== factor.width(panel) || tree.count[columns[first]] !== size - 1 - first) break;
    factor.firstFullColumn = first;
  }
}
