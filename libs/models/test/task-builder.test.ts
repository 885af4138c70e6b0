import { expect, test } from 'vitest';
import { TaskBuilder } from '../src/task/task-builder.js';
import { refusalOf } from './samples.js';

function smallTask(): TaskBuilder {
  const task = new TaskBuilder();
  task.appendVars(3);
  task.appendCons(2);
  task.appendAfes(3);
  task.putAfeFEntryList([0, 1], [2, 0], [4, 5]);
  task.putAfeG(2, 1);
  task.appendQuadraticConeDomain(2);
  return task;
}

test('new variables are fixed at zero and new constraints are free', () => {
  expect(smallTask().toProblem()).toEqual({
    objective: { sense: 'minimize', linear: [0, 0, 0] },
    variables: { count: 3, lower: [0, 0, 0], upper: [0, 0, 0] },
    constraints: {
      count: 2,
      lower: [null, null],
      upper: [null, null],
      matrix: { rows: [], cols: [], values: [] },
    },
  });
});

test.each([
  ['fr', 1, 2, [null, null]],
  ['lo', 1, -5, [1, null]],
  ['up', 5, -2, [null, -2]],
  ['ra', 1, 2, [1, 2]],
  ['ra', -Infinity, -2, [null, -2]],
  ['fx', 3, 3, [3, 3]],
] as const)('the key %s with %d and %d gives %j', (key, lower, upper, interval) => {
  const task = smallTask();
  task.putVarBoundSliceConst(1, 2, key, lower, upper);
  task.putConBound(0, key, lower, upper);
  const { variables, constraints } = task.toProblem();
  expect([variables.lower, variables.upper]).toEqual(interval.map((bound) => [0, bound, 0]));
  expect([constraints!.lower![0], constraints!.upper![0]]).toEqual(interval);
});

test('entries overwrite, and a row replaces the whole row', () => {
  const task = smallTask();
  task.putAijList([0, 0, 1, 0], [0, 1, 1, 0], [1, 2, 3, 4]);
  task.putARow(1, Int32Array.of(2), Float64Array.of(7));
  task.putCList([1, 1], [8, 9]);
  task.putCFix(2);
  expect(task.toProblem()).toMatchObject({
    objective: { linear: [0, 9, 0], constant: 2 },
    constraints: { matrix: { rows: [0, 0, 1], cols: [0, 1, 2], values: [4, 2, 7] } },
  });
});

test('constraints share expressions in any order, subtract b, and follow later edits of F', () => {
  const task = smallTask();
  task.appendAcc(0, [1, 0]);
  task.appendAccs([0, task.appendRPlusDomain(1)], [2, 1, 1], [10, 20, 30]);
  task.putAccName(1, 'second');
  task.putAfeFRow(1, [1], [6]);
  expect(task.toProblem().conic).toEqual({
    matrix: { rows: [0, 1, 3, 4], cols: [1, 2, 1, 1], values: [6, 4, 6, 6] },
    offset: [0, 0, -9, -20, -30],
    cones: [
      { type: 'quadratic', dim: 2 },
      { type: 'quadratic', dim: 2, name: 'second' },
      { type: 'nonnegative', dim: 1 },
    ],
  });
});

test.each([
  ['appendPrimalPowerConeDomain', 'power'],
  ['appendDualPowerConeDomain', 'dual_power'],
  ['appendPrimalGeoMeanConeDomain', 'geometric_mean'],
  ['appendDualGeoMeanConeDomain', 'dual_geometric_mean'],
  ['appendQuadraticConeDomain', 'quadratic'],
  ['appendRQuadraticConeDomain', 'rotated_quadratic'],
  ['appendPrimalExpConeDomain', 'exponential'],
  ['appendDualExpConeDomain', 'dual_exponential'],
  ['appendRDomain', 'free'],
  ['appendRZeroDomain', 'zero'],
  ['appendRPlusDomain', 'nonnegative'],
  ['appendRMinusDomain', 'nonpositive'],
] as const)('%s gives the %s cone', (method, type) => {
  const task = smallTask();
  task.appendAccSeq(task[method](3, [2, 5]), 0);
  expect(task.toProblem().conic?.cones).toEqual([
    { type, dim: 3, alpha: type.endsWith('power') ? [2, 5] : undefined },
  ]);
});

test('an exported problem and the task do not affect each other', () => {
  const task = smallTask();
  task.appendAcc(task.appendPrimalPowerConeDomain(3, [1, 1]), [0, 1, 2]);
  const first = task.toProblem();
  first.conic!.cones[0].alpha![0] = 9;
  task.putCJ(0, 1);
  expect(first.objective.linear).toEqual([0, 0, 0]);
  expect(task.toProblem().conic!.cones[0].alpha).toEqual([1, 1]);
});

test.each<[RegExp, (task: TaskBuilder) => unknown]>([
  [/count: expected a whole number/, (task) => task.appendVars(-1)],
  [/variables\[1\]: there is no variable 3/, (task) => task.putCList([0, 3], [1, 1])],
  [/values\[1\]: expected a finite number/, (task) => task.putCList([0, 1], [1, NaN])],
  [/values: has 1 entries but needs 2/, (task) => task.putAijList([0, 1], [0, 1], [1])],
  [/index 0 is listed twice/, (task) => task.putARow(0, [0, 0], [1, 1])],
  [/lower triangle/, (task) => task.putQObj([0], [1], [1])],
  [/crossed bounds/, (task) => task.putVarBound(0, 'ra', 2, 1)],
  [/equal values/, (task) => task.putVarBound(0, 'fx', 1, 2)],
  [/upper: expected a finite number/, (task) => task.putConBound(0, 'up', 1)],
  [/key: expected one of/, (task) => task.putConBound(0, 'eq' as any, 1)],
  [/no variable 3/, (task) => task.putVarBoundSliceConst(0, 4, 'fr')],
  [/weights must be positive/, (task) => task.appendPrimalPowerConeDomain(3, [1, -1])],
  [/no domain 1/, (task) => task.appendAcc(1, [0, 1])],
  [/afes: has 3 entries but needs 2/, (task) => task.appendAcc(0, [0, 1, 2])],
  [/b: has 1 entries but needs 2/, (task) => task.appendAcc(0, [0, 1], [0])],
])('a refused call changes nothing: %s', (reason, call) => {
  const task = smallTask();
  expect(refusalOf(() => call(task)).message).toMatch(reason);
  expect(task.toProblem()).toEqual(smallTask().toProblem());
});
