// Solves L D L' x = b for two right-hand sides at once, one in each SIMD lane.
//
// A panel is taken in blocks of `count` columns, from its column c on. The steps are compiled once for each count up to 4.
import { Pairs, addProduct, subtractProduct } from '../arrays';
import { Factor } from './factor';
import { backwardThinColumns, forwardThinColumns } from './thin-columns';

function forwardBlock(factor: Factor, panel: i32, c: i32, count: i32, x: Pairs): void {
  const height = factor.height(panel);
  const coupled = factor.top[panel] > 1;
  const rows = factor.rows.from(factor.rowStart[panel]);
  const own = x.from(factor.firstColumn[panel] + c);
  const column0 = factor.values.from(factor.columnAt[factor.firstColumn[panel] + c]);
  const column1 = column0.from(height);
  const column2 = column1.from(height);
  const column3 = column2.from(height);
  const x0 = own[0];
  let x1 = count > 1 ? own[1] : x0;
  let x2 = count > 2 ? own[2] : x0;
  let x3 = count > 3 ? own[3] : x0;
  if (coupled && count > 1) own[1] = x1 = subtractProduct(x1, column0.twice(c + 1), x0);
  if (coupled && count > 2)
    own[2] = x2 = subtractProduct(subtractProduct(x2, column0.twice(c + 2), x0), column1.twice(c + 2), x1);
  if (coupled && count > 3) {
    x3 = subtractProduct(subtractProduct(x3, column0.twice(c + 3), x0), column1.twice(c + 3), x1);
    own[3] = x3 = subtractProduct(x3, column2.twice(c + 3), x2);
  }
  for (let r = coupled ? c + count : 1; r < height; r++) {
    const target = x.from(rows[r]);
    let sum = f64x2.mul(column0.twice(r), x0);
    if (count > 1) sum = addProduct(sum, column1.twice(r), x1);
    if (count > 2) sum = addProduct(sum, column2.twice(r), x2);
    if (count > 3) sum = addProduct(sum, column3.twice(r), x3);
    target[0] = f64x2.sub(target[0], sum);
  }
}

function backwardBlock(factor: Factor, panel: i32, c: i32, count: i32, x: Pairs): void {
  const height = factor.height(panel);
  const coupled = factor.top[panel] > 1;
  const rows = factor.rows.from(factor.rowStart[panel]);
  const own = x.from(factor.firstColumn[panel] + c);
  const inverse = factor.inversePivots.from(factor.firstColumn[panel] + c);
  const column0 = factor.values.from(factor.columnAt[factor.firstColumn[panel] + c]);
  const column1 = column0.from(height);
  const column2 = column1.from(height);
  const column3 = column2.from(height);
  let x0 = f64x2.mul(own[0], inverse.twice(0));
  let x1 = count > 1 ? f64x2.mul(own[1], inverse.twice(1)) : x0;
  let x2 = count > 2 ? f64x2.mul(own[2], inverse.twice(2)) : x0;
  let x3 = count > 3 ? f64x2.mul(own[3], inverse.twice(3)) : x0;
  // The nearest rows come last, since they have only just been solved.
  for (let r = height - 1, first = coupled ? c + count : 1; r >= first; r--) {
    const known = x[rows[r]];
    x0 = subtractProduct(x0, column0.twice(r), known);
    if (count > 1) x1 = subtractProduct(x1, column1.twice(r), known);
    if (count > 2) x2 = subtractProduct(x2, column2.twice(r), known);
    if (count > 3) x3 = subtractProduct(x3, column3.twice(r), known);
  }
  if (coupled && count > 3) {
    x2 = subtractProduct(x2, column2.twice(c + 3), x3);
    x1 = subtractProduct(x1, column1.twice(c + 3), x3);
    x0 = subtractProduct(x0, column0.twice(c + 3), x3);
  }
  if (coupled && count > 2) {
    x1 = subtractProduct(x1, column1.twice(c + 2), x2);
    x0 = subtractProduct(x0, column0.twice(c + 2), x2);
  }
  if (coupled && count > 1) x0 = subtractProduct(x0, column0.twice(c + 1), x1);
  own[0] = x0;
  if (count > 1) own[1] = x1;
  if (count > 2) own[2] = x2;
  if (count > 3) own[3] = x3;
}

function forwardPanels(factor: Factor, x: Pairs): void {
  for (let panel = factor.thinCount; panel < factor.panelCount; panel++) {
    const width = factor.width(panel);
    const whole = width & ~3;
    for (let c = 0; c < whole; c += 4) inline.always(forwardBlock(factor, panel, c, 4, x));
    if (width - whole === 1) inline.always(forwardBlock(factor, panel, whole, 1, x));
    else if (width - whole === 2) inline.always(forwardBlock(factor, panel, whole, 2, x));
    else if (width - whole === 3) inline.always(forwardBlock(factor, panel, whole, 3, x));
  }
}

function backwardPanels(factor: Factor, x: Pairs): void {
  for (let panel = factor.panelCount - 1; panel >= factor.thinCount; panel--) {
    const width = factor.width(panel);
    const whole = width & ~3;
    if (width - whole === 1) inline.always(backwardBlock(factor, panel, whole, 1, x));
    else if (width - whole === 2) inline.always(backwardBlock(factor, panel, whole, 2, x));
    else if (width - whole === 3) inline.always(backwardBlock(factor, panel, whole, 3, x));
    for (let c = whole - 4; c >= 0; c -= 4) inline.always(backwardBlock(factor, panel, c, 4, x));
  }
}

/** `x` holds the right-hand sides by column of the factor, and receives the solutions. */
export function substitute(factor: Factor, x: Pairs): void {
  forwardThinColumns(factor, x);
  forwardPanels(factor, x);
  backwardPanels(factor, x);
  backwardThinColumns(factor, x);
}
