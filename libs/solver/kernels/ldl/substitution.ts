// Solves L D L' x = b for two right-hand sides at once, one in each SIMD lane.
import { Pairs, addProduct, subtractProduct } from '../arrays';
import { Factor } from './factor';

function forwardPanel(factor: Factor, panel: i32, x: Pairs): void {
  const first = factor.firstColumn[panel];
  const width = factor.width(panel);
  const height = factor.height(panel);
  const coupled = factor.top[panel] > 1;
  const rows = factor.rows.from(factor.rowStart[panel]);
  let c = 0;
  for (; c + 4 <= width; c += 4) {
    const j = first + c;
    const column0 = factor.values.from(factor.columnAt[j]);
    const column1 = column0.from(height);
    const column2 = column1.from(height);
    const column3 = column2.from(height);
    if (coupled) {
      for (let k = 0; k < 3; k++) {
        const column = column0.from(k * height + c);
        for (let r = k + 1; r < 4; r++) x[j + r] = subtractProduct(x[j + r], column.twice(r), x[j + k]);
      }
    }
    const x0 = x[j];
    const x1 = x[j + 1];
    const x2 = x[j + 2];
    const x3 = x[j + 3];
    for (let r = coupled ? c + 4 : 1; r < height; r++) {
      const row = rows[r];
      const low = addProduct(f64x2.mul(column0.twice(r), x0), column1.twice(r), x1);
      const high = addProduct(f64x2.mul(column2.twice(r), x2), column3.twice(r), x3);
      x[row] = f64x2.sub(x[row], f64x2.add(low, high));
    }
  }
  for (; c < width; c++) {
    const column = factor.values.from(factor.columnAt[first + c]);
    const known = x[first + c];
    for (let r = coupled ? c + 1 : 1; r < height; r++) {
      const row = rows[r];
      x[row] = subtractProduct(x[row], column.twice(r), known);
    }
  }
}

function backwardPanel(factor: Factor, panel: i32, x: Pairs): void {
  const first = factor.firstColumn[panel];
  const height = factor.height(panel);
  const coupled = factor.top[panel] > 1;
  const rows = factor.rows.from(factor.rowStart[panel]);
  const inverse = factor.inversePivots;
  let c = factor.width(panel);
  while (c & 3) {
    c--;
    const column = factor.values.from(factor.columnAt[first + c]);
    let sum = f64x2.mul(x[first + c], inverse.twice(first + c));
    for (let r = coupled ? c + 1 : 1; r < height; r++)
      sum = subtractProduct(sum, column.twice(r), x[rows[r]]);
    x[first + c] = sum;
  }
  for (c -= 4; c >= 0; c -= 4) {
    const j = first + c;
    const column0 = factor.values.from(factor.columnAt[j]);
    const column1 = column0.from(height);
    const column2 = column1.from(height);
    const column3 = column2.from(height);
    let sum0 = f64x2.mul(x[j], inverse.twice(j));
    let sum1 = f64x2.mul(x[j + 1], inverse.twice(j + 1));
    let sum2 = f64x2.mul(x[j + 2], inverse.twice(j + 2));
    let sum3 = f64x2.mul(x[j + 3], inverse.twice(j + 3));
    for (let r = coupled ? c + 4 : 1; r < height; r++) {
      const known = x[rows[r]];
      sum0 = subtractProduct(sum0, column0.twice(r), known);
      sum1 = subtractProduct(sum1, column1.twice(r), known);
      sum2 = subtractProduct(sum2, column2.twice(r), known);
      sum3 = subtractProduct(sum3, column3.twice(r), known);
    }
    x[j] = sum0;
    x[j + 1] = sum1;
    x[j + 2] = sum2;
    x[j + 3] = sum3;
    if (!coupled) continue;
    for (let k = 2; k >= 0; k--) {
      const column = column0.from(k * height + c);
      for (let r = k + 1; r < 4; r++) x[j + k] = subtractProduct(x[j + k], column.twice(r), x[j + r]);
    }
  }
}

/** `x` holds the right-hand sides by column of the factor, and receives the solutions. */
export function substitute(factor: Factor, x: Pairs): void {
  const values = factor.values;
  const rows = factor.rows;
  const rowStart = factor.rowStart;
  const inverse = factor.inversePivots;
  const thinCount = factor.thinCount;
  for (let column = 0; column < thinCount; column++) {
    const known = x[column];
    for (let k = rowStart[column] + 1, end = rowStart[column + 1]; k < end; k++) {
      const row = rows[k];
      x[row] = subtractProduct(x[row], values.twice(k), known);
    }
  }
  for (let panel = thinCount; panel < factor.panelCount; panel++) forwardPanel(factor, panel, x);
  for (let panel = factor.panelCount - 1; panel >= thinCount; panel--) backwardPanel(factor, panel, x);
  for (let column = thinCount - 1; column >= 0; column--) {
    let sum = f64x2.mul(x[column], inverse.twice(column));
    for (let k = rowStart[column] + 1, end = rowStart[column + 1]; k < end; k++) {
      sum = subtractProduct(sum, values.twice(k), x[rows[k]]);
    }
    x[column] = sum;
  }
}
