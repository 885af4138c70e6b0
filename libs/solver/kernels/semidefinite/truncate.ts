import { Reals } from '../arrays';
import { dot, scale } from '../vectors';
import { decompose } from './eigen';
import { Scratch, pack, strideOf, unpack } from './matrix';
import { LOWER_ONLY, TRANSPOSE_RIGHT, multiply } from './product';

/** Drops from the matrix of a cone's vector each eigenpair (e, v) with e <= max(0, v'F v), where F is `floor`'s matrix. */
export function truncateEigenvalues(scratch: Scratch, packed: Reals, floor: Reals, order: i32): void {
  const stride = strideOf(order);
  const vectors = scratch.first;
  const images = scratch.second;
  unpack(vectors, packed, order);
  if (!decompose(scratch, vectors, order)) return;
  unpack(images, floor, order);
  multiply(scratch, images, images, vectors, order, order, TRANSPOSE_RIGHT);
  for (let j = 0; j < order; j++) {
    const v = vectors.from(j * stride);
    const eigenvalue = scratch.diagonal[j];
    scale(v, eigenvalue > max(0, dot(v, images.from(j * stride), order)) ? sqrt(eigenvalue) : 0, v, order);
  }
  multiply(scratch, images, vectors, vectors, order, order, LOWER_ONLY);
  pack(packed, images, order);
}
