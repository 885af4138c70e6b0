/** Whether the matrix of a semidefinite cone's vector, plus `shift` times the identity, has only positive pivots. */
export function isPositiveDefinite(v: number[], shift: number): boolean {
  const columns: Float64Array[] = [];
  for (let height = Math.floor(Math.sqrt(2 * v.length)), at = 0; height > 0; at += height--) {
    const column = Float64Array.from(v.slice(at, at + height), (entry, i) =>
      i > 0 ? entry / Math.SQRT2 : entry + shift,
    );
    for (const earlier of columns) {
      const skip = earlier.length - height;
      const multiple = earlier[skip] / earlier[0];
      for (let i = 0; i < height; i++) column[i] -= multiple * earlier[skip + i];
    }
    if (!(column[0] > 0)) return false;
    columns.push(column);
  }
  return true;
}
