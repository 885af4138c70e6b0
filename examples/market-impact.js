// Rebalances three assets where trading d of one costs impact * |d|^1.5, at several levels of impact.
//
// Maximise returns'w - aversion * sum(variance w^2) - impact * sum(t) over long-only weights that add up to 1.
// t >= |w - held|^1.5 is (t, 1, w - held) in the power cone with weights (2, 1).
import { Solver, Task } from 'coneyard';

const returns = [0.1, 0.07, 0.03];
const variances = [0.04, 0.02, 0.005];
const held = [0.1, 0.1, 0.8];
const aversion = 1;
const weights = [0, 1, 2];
const costs = [3, 4, 5];

const task = new Task();
task.appendVars(6);
task.putVarBoundSliceConst(0, 6, 'lo', 0);
task.putObjSense('maximize');
task.putCList(weights, returns);
// The objective holds x'Qx/2, hence the 2.
const curvature = variances.map((variance) => -2 * aversion * variance);
task.putQObj(weights, weights, curvature);

task.appendCons(1);
task.putARow(0, weights, [1, 1, 1]);
task.putConBound(0, 'fx', 1);

const cone = task.appendPrimalPowerConeDomain(3, [2, 1]);
for (const asset of weights) {
  const first = task.getNumAfe();
  task.appendAfes(3);
  task.putAfeFEntryList([first, first + 2], [costs[asset], asset], [1, 1]);
  task.putAfeGList([first + 1, first + 2], [1, -held[asset]]);
  task.appendAccSeq(cone, first);
}

// Only numbers change from one level to the next, so one Solver analyses the problem once.
const solver = new Solver(task.toProblem(), { polish: true });
try {
  for (const impact of [0.001, 0.03, 0.3]) {
    task.putCList(costs, [-impact, -impact, -impact]);
    solver.update(task.toProblem());
    const { status, x } = solver.solve();
    if (status !== 'optimal') throw new Error(`no solution: ${status}`);
    console.log(`impact ${impact}: weights ${weights.map((asset) => x[asset].toFixed(3)).join(', ')}`);
  }
} finally {
  solver.dispose();
}
