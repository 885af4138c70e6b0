import { expect, test } from 'vitest';
import { Task } from '../src/index.js';

const near = (values: number[]) => values.map((value) => expect.closeTo(value, 4));
/** The lower triangle of [2 1 0; 1 2 1; 0 1 2], whose least eigenvalue is 2 - sqrt(2), at (1, -sqrt(2), 1) / 2. */
const [ROWS, COLS, VALUES] = [
  [0, 1, 1, 2, 2],
  [0, 0, 1, 1, 2],
  [2, 1, 2, 1, 2],
];
const LEAST = 2 - Math.SQRT2;
const OUTER = [1 / 4, -Math.SQRT2 / 4, 1 / 4, 1 / 2, -Math.SQRT2 / 4, 1 / 4];

/** Minimise <M, X> + 5 x with trace(X) + x = 1 as constraint 1, and x >= 0. */
function leastEigenvalue(): Task {
  const task = new Task();
  task.appendBarVars([3]);
  task.appendVars(1);
  task.putVarBound(0, 'lo', 0);
  task.putCJ(0, 5);
  task.appendCons(2);
  task.putConBound(1, 'fx', 1, 1);
  task.putAij(1, 0, 1);
  task.putBarCj(0, [task.appendSparseSymMat(3, ROWS, COLS, VALUES)], [1]);
  task.putBarAij(1, 0, [task.appendSparseSymMat(3, [0, 1, 2], [0, 1, 2], [2, 2, 2])], [0.5]);
  return task;
}

test('a matrix variable and its dual come back as plain triangles, apart from the scalars', () => {
  const task = leastEigenvalue();
  task.optimize();
  expect(task.getPrimalObj()).toBeCloseTo(LEAST, 7);
  expect(task.getXx()).toEqual(near([0]));
  expect(task.getSlx()).toEqual(near([5 - LEAST]));
  expect(task.getBarXj(0)).toEqual(near(OUTER));
  expect(task.getBarSj(0)).toEqual(near([Math.SQRT2, 1, 0, Math.SQRT2, 1, Math.SQRT2]));
  expect([task.getNumVar(), task.getNumBarVar(), task.getDimBarVarJ(0), task.getLenBarVarJ(0)]).toEqual([
    1, 1, 3, 6,
  ]);
});

test('triplets replace a matrix, and terms follow their constraint when another is removed', () => {
  const task = leastEigenvalue();
  task.putBarCBlockTriplet(
    [0, 0, 0, 0, 0],
    ROWS,
    COLS,
    VALUES.map((value) => 2 * value),
  );
  task.putBarABlockTriplet([1, 1, 1], [0, 0, 0], [0, 1, 2], [0, 1, 2], [4, 4, 4]);
  task.removeCons([0]);
  task.optimize();
  expect(task.getPrimalObj()).toBeCloseTo(LEAST / 2, 7);
});

test('a matrix variable takes part in a matrix inequality', () => {
  // Maximise X with [1 X; X 4] semidefinite, for X of order 1.
  const task = new Task();
  task.appendBarVars([1]);
  const one = task.appendSparseSymMat(1, [0], [0], [1]);
  task.putObjSense('maximize');
  task.putBarCj(0, [one], [1]);
  task.appendAfes(3);
  task.putAfeGList([0, 2], [1, 4]);
  task.putAfeBarfBlockTriplet([1], [0], [0], [0], [99]);
  task.putAfeBarfEntry(1, 0, [one], [Math.SQRT2]);
  task.appendAccSeq(task.appendSvecPsdConeDomain(3), 0);
  task.optimize();
  expect(task.getBarXj(0)).toEqual(near([2]));
  expect(task.evaluateAcc(0)).toEqual(near([1, 2 * Math.SQRT2, 4]));
});

test.each<[RegExp, (task: Task) => unknown]>([
  [/orders\[0\].*at least 1/, (task) => task.appendBarVars([0])],
  [/maxVariables/, (task) => task.appendBarVars([1e4])],
  [/rows\[0\].*lower triangle/, (task) => task.appendSparseSymMat(3, [0], [1], [1])],
  [/no row 3/, (task) => task.putBarCBlockTriplet([0], [3], [0], [1])],
  [/no semidefinite variable 1/, (task) => task.putBarCj(1, [0], [1])],
  [
    /has order 2, but the variable has order 3/,
    (task) => task.putBarCj(0, [task.appendSparseSymMat(2, [], [], [])], [1]),
  ],
  [/n\(n\+1\)\/2/, (task) => task.appendSvecPsdConeDomain(4)],
])('a refused call changes nothing: %s', (message, call) => {
  const task = leastEigenvalue();
  expect(() => call(task)).toThrow(message);
  expect(task.toProblem()).toEqual(leastEigenvalue().toProblem());
});
