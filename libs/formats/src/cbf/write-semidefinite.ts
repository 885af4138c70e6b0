import { compact, forEachPacked, matrixOrder, packedValue, totalDim, type Problem } from '@coneyard/models';

/** The lines of PSDCON, HCOORD and DCOORD: far more programs read these than SVECPSD. */
export function semidefiniteLines(conic: Problem['conic']): Record<'PSDCON' | 'HCOORD' | 'DCOORD', string[]> {
  const lines: Record<string, string[]> = { PSDCON: [], HCOORD: [], DCOORD: [] };
  if (!conic?.cones.some(({ type }) => type === 'semidefinite')) return lines;
  const { rows, cols, values } = compact(conic.matrix, totalDim(conic.cones));
  let [first, k] = [0, 0];
  for (const { type, dim } of conic.cones) {
    if (type === 'semidefinite') {
      const constraint = lines.PSDCON.push(String(matrixOrder(dim))) - 1;
      while (rows[k] < first) k++;
      forEachPacked(matrixOrder(dim), (index, i, j) => {
        const entry = (value: number) => `${i} ${j} ${value / packedValue(i, j, 1)}`;
        const constant = conic.offset?.[first + index];
        if (constant) lines.DCOORD.push(`${constraint} ${entry(constant)}`);
        for (; rows[k] === first + index; k++)
          lines.HCOORD.push(`${constraint} ${cols[k]} ${entry(values[k])}`);
      });
    }
    first += dim;
  }
  return lines;
}
