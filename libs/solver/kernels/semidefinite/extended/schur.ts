// The Schur complement in double-double numbers. The weights K stay doubles: rounding them only changes the
// scaling a little, whereas rounding the complement's sums loses its small eigenvalues altogether.
import { arenaMark, arenaRelease } from '../../arena';
import { Ints, NONE, Pairs, Reals } from '../../arrays';
import { fill } from '../../vectors';
import { blockAt } from '../block';
import { strideOf } from '../matrix';
import { Schur, findUsedRows } from '../schur';
import { pairsFrom, plusProduct, widen } from './arithmetic';
import { ExtendedFactor, newPairs } from './ldl';

/** Entry (i, j) of sqrt(2) K A K, from column i of K and column j of `weighted`, which holds sqrt(2) A K's used rows. */
function entryOfProduct(schur: Schur, column: Reals, weighted: Pairs, rank: i32): v128 {
  let entry = widen(0);
  for (let slot = 0; slot < rank; slot++)
    entry = plusProduct(entry, widen(column[schur.used[slot]]), weighted[slot]);
  return entry;
}

function addTerm(schur: Schur, term: i32, sums: Pairs): void {
  const block = blockAt(schur.blocks, schur.coneOf[term]);
  const order = block.order;
  const stride = strideOf(order);
  const end = schur.termStart[schur.coneOf[term] + 1];
  const rank = findUsedRows(schur, term);
  const mark = arenaMark();
  const weighted = newPairs(order * rank);
  for (let j = 0; j < order; j++) {
    const column = block.weight.from(j * stride);
    const out = pairsFrom(weighted, j * rank);
    for (let e = schur.entryStart[term]; e < schur.entryStart[term + 1]; e++) {
      const coefficient = widen(schur.coefficient(e));
      const p = schur.slotOf[schur.rows[e]];
      const q = schur.slotOf[schur.columns[e]];
      out[p] = plusProduct(out[p], coefficient, widen(column[schur.columns[e]]));
      out[q] = plusProduct(out[q], coefficient, widen(column[schur.rows[e]]));
    }
  }
  // Where the other terms have more entries than the matrix, each entry of the product is formed once.
  const dim = (order * (order + 1)) >> 1;
  const isKept = schur.entryStart[end] - schur.entryStart[term] > dim;
  const product = newPairs(isKept ? dim : 0);
  for (let j = 0, place = 0; isKept && j < order; j++)
    for (let i = j; i < order; i++)
      product[place++] = entryOfProduct(
        schur,
        block.weight.from(i * stride),
        pairsFrom(weighted, j * rank),
        rank,
      );
  for (let other = term; other < end; other++) {
    let sum = sums[schur.nodeOf[other]];
    for (let e = schur.entryStart[other]; e < schur.entryStart[other + 1]; e++) {
      const entry = isKept
        ? product[schur.places[e]]
        : entryOfProduct(
            schur,
            block.weight.from(schur.rows[e] * stride),
            pairsFrom(weighted, schur.columns[e] * rank),
            rank,
          );
      sum = plusProduct(sum, widen(schur.coefficient(e)), entry);
    }
    sums[schur.nodeOf[other]] = sum;
  }
  arenaRelease(mark);
  for (let slot = 0; slot < rank; slot++) schur.slotOf[schur.used[slot]] = NONE;
}

/** Like `formSchur`, but into the factor. `systemNodes` holds the place of each node in the Newton system. */
export function formExtendedSchur(schur: Schur, factor: ExtendedFactor, systemNodes: Ints): void {
  const sums = factor.work;
  fill(changetype<Reals>(sums), 0, 2 * schur.nodeCount);
  for (let node = 0; node < schur.nodeCount; node++) {
    const sign = f64x2.splat(f64(schur.signs[node]));
    for (let k = schur.nodeTermStart[node]; k < schur.nodeTermStart[node + 1]; k++)
      addTerm(schur, schur.nodeTerms[k], sums);
    factor.coupledDiagonal[systemNodes[node]] = f64x2.mul(sign, sums[node]);
    for (let k = schur.neighbourStart[node]; k < schur.neighbourStart[node + 1]; k++) {
      factor.coupledEntries[k] = f64x2.mul(sign, sums[schur.neighbours[k]]);
      sums[schur.neighbours[k]] = widen(0);
    }
  }
}
