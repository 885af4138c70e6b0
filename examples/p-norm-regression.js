// Fits a line y = slope x + intercept with the least p-norm of the residuals.
//
// t >= |r|_p holds when shares s add up to t and each (s_i, t, r_i) is in the cone with weights (1, p - 1).
import { Task } from 'coneyard';

const xs = [0, 1, 2, 3, 4, 5];
const ys = [1, 3, 5, 19, 9, 11]; // y = 2x + 1, but for one outlier

function fit(p) {
  const [slope, intercept, t] = [0, 1, 2];
  const shares = xs.map((_, i) => 3 + i);
  const task = new Task();
  task.appendVars(3 + xs.length);
  task.putVarBoundSliceConst(0, task.getNumVar(), 'fr');
  task.putCJ(t, 1);

  task.appendCons(1);
  task.putARow(0, [t, ...shares], [-1, ...shares.map(() => 1)]);
  task.putConBound(0, 'fx', 0);

  // Expression 0 is t, which every cone uses.
  task.appendAfes(1 + 2 * xs.length);
  task.putAfeFEntry(0, t, 1);
  const cone = task.appendPrimalPowerConeDomain(3, [1, p - 1]);
  xs.forEach((x, i) => {
    const [share, residual] = [1 + 2 * i, 2 + 2 * i];
    task.putAfeFEntry(share, shares[i], 1);
    task.putAfeFRow(residual, [slope, intercept], [x, 1]);
    task.putAfeG(residual, -ys[i]);
    task.appendAcc(cone, [share, 0, residual]);
  });

  task.optimize({ polish: true });
  if (task.getSolSta() !== 'optimal') throw new Error(task.solutionSummary());
  return task.getXxSlice(0, 3).map((value) => value.toFixed(3));
}

for (const p of [1.1, 2, 10]) {
  const [slope, intercept, norm] = fit(p);
  console.log(`p = ${p}: y = ${slope} x + ${intercept}, norm ${norm}`);
}
