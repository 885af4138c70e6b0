// POW1: maximise x0^0.2 x1^0.8 + x2^0.4 - x0 subject to x0 + x1 + x2/2 = 2 and x >= 0.
//
// Two more variables take the place of the powers, and a power cone holds each below its power:
//   t0 <= x0^0.2 x1^0.8    (x0, x1, t0) in the cone with weights (0.2, 0.8)
//   t1 <= x2^0.4 1^0.6     (x2, 1,  t1) in the cone with weights (0.4, 0.6)
import { Task } from 'coneyard';

const [x0, x1, x2, t0, t1] = [0, 1, 2, 3, 4];
const task = new Task();
task.setLogStream(console.log);

// New variables are fixed at 0. The cones keep x >= 0, so all five can be free.
task.appendVars(5);
task.putVarBoundSliceConst(0, 5, 'fr');
task.putObjSense('maximize');
task.putCList([t0, t1, x0], [1, 1, -1]);

task.appendCons(1);
task.putARow(0, [x0, x1, x2], [1, 1, 0.5]);
task.putConBound(0, 'fx', 2, 2);

// Six affine expressions: x0, x1, t0, x2, t1 and the constant 1.
task.appendAfes(6);
task.putAfeFEntryList([0, 1, 2, 3, 4], [x0, x1, t0, x2, t1], [1, 1, 1, 1, 1]);
task.putAfeG(5, 1);

// Only the ratio of the weights counts, and a constraint takes its expressions in any order.
task.appendAcc(task.appendPrimalPowerConeDomain(3, [0.2, 0.8]), [0, 1, 2]);
task.appendAcc(task.appendPrimalPowerConeDomain(3, [4, 6]), [3, 5, 4]);

task.optimize({ polish: true });
task.solutionSummary();
if (task.getSolSta() !== 'optimal') throw new Error(`no solution: ${task.getSolSta()}`);

const rounded = (values) => values.map((value) => value.toFixed(4)).join(', ');
console.log(`objective = ${task.getPrimalObj().toFixed(7)}`);
console.log(`x = (${rounded(task.getXxSlice(0, 3))})`);
console.log(`value of a unit of budget = ${rounded(task.getY())}`);
