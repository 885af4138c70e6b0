import { Reals } from '../arrays';
import { combine } from '../vectors';
import { CHUNK_ROWS, loadStrip, multiplyTile, packRows, updateColumns } from './tile';

/** The upper triangle of `out` += X' diag(signs) X, where X has `depth` rows. The rows of both are `stride` apart. */
@unmanaged
export class GramUpdate {
  out: Reals;
  x: Reals;
  signs: Reals;
  depth: i32;
  stride: i32;
}

/** The part of the update that falls on columns [begin, end): at most CHUNK_ROWS of them, between multiples of 4. */
export function updateGramColumns(gram: GramUpdate, begin: i32, end: i32): void {
  const depth = gram.depth;
  const stride = gram.stride;
  const update = updateColumns();
  const packed = packRows(gram.x.from(begin), stride, end - begin, depth);
  for (let row = 0; row < end; row += 4) {
    const start = max(begin, row);
    loadStrip(gram.x.from(row), stride, gram.signs, depth);
    for (let i = start; i < end; i += 4)
      multiplyTile(update.from(i - start), packed.from((i - begin) * depth), 4, depth);
    for (let k = 0; k < 4; k++) {
      const target = gram.out.from((row + k) * stride + start);
      combine(target, 1, target, 1, update.from(k * CHUNK_ROWS), end - start);
    }
  }
}
