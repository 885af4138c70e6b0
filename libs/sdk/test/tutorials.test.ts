// The problems of MOSEK's Optimizer API tutorials, built with the calls that those teach.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { Task, verify } from '../src/index.js';

const INF = Infinity;
const range = (count: number, first = 0) => Array.from({ length: count }, (_, k) => first + k);
const all = <T>(count: number, value: T) => range(count).map(() => value);
const near = (values: number[], digits = 5) => values.map((value) => expect.closeTo(value, digits));
const dot = (a: number[], b: number[]) => a.reduce((sum, value, k) => sum + value * b[k], 0);

function solved(task: Task): Task {
  task.optimize({ polish: true });
  expect([task.getProSta(), task.getSolSta()]).toEqual(['prim_and_dual_feas', 'optimal']);
  expect(verify(task.toProblem(), task.getResult()).holds).toBe(true);
  return task;
}

/** A task with these costs, its variables all under one bound, and a constraint for each row. */
function taskOf(
  costs: number[],
  key: 'fr' | 'lo',
  ...rows: [values: number[], key: 'fx' | 'lo' | 'up', bound: number][]
): Task {
  const task = new Task();
  task.appendVars(costs.length);
  task.putCSlice(0, costs.length, costs);
  task.putVarBoundSliceConst(0, costs.length, key, 0, INF);
  task.appendCons(rows.length);
  rows.forEach(([values, key, bound], i) => {
    task.putARow(i, range(values.length), values);
    task.putConBound(i, key, bound, bound);
  });
  return task;
}

/** Expression j is variable j. */
function withVariablesAsAfes(task: Task): Task {
  const count = task.getNumVar();
  task.appendAfes(count);
  task.putAfeFEntryList(range(count), range(count), all(count, 1));
  return task;
}

function lo1(): Task {
  const task = new Task();
  task.appendCons(3);
  task.appendVars(4);
  task.putObjName('profit');
  task.putObjSense('maximize');
  task.putCSlice(0, 4, [3, 1, 5, 1]);
  task.putVarBoundSlice(0, 4, ['lo', 'ra', 'lo', 'lo'], [0, 0, 0, 0], [INF, 10, INF, INF]);
  task.putConBoundSlice(0, 3, ['fx', 'lo', 'up'], [30, 15, -INF], [30, INF, 25]);
  task.putACol(0, [0, 1], [3, 2]);
  task.putACol(1, [0, 1, 2], [1, 1, 2]);
  task.putAColSlice(2, 4, [0, 2], [2, 4], [0, 1, 1, 2], [2, 3, 1, 3]);
  return task;
}

test('lo1', () => {
  const task = solved(lo1());
  expect(task.getXx()).toEqual(near([0, 0, 15, 25 / 3]));
  expect(task.getXc()).toEqual(near([30, 45 + 25 / 3, 25]));
  expect([task.getSlc(), task.getSuc()]).toEqual([near([0, 0, 0]), near([-2.5, 0, -1 / 3])]);
  expect([task.getSlx(), task.getSux()]).toEqual([near([-4.5, -13 / 6, 0, 0]), near([0, 0, 0, 0])]);
  expect((['itr', 'bas', 'itg'] as const).map((kind) => task.solutionDef(kind))).toEqual([
    true,
    false,
    false,
  ]);
  expect([task.getObjName(), task.getAij(2, 3), task.getVarBound(1)]).toEqual(['profit', 3, ['ra', 0, 10]]);
});

function qo1(): Task {
  const task = taskOf([0, -1, 0], 'lo', [[1, 1, 1], 'lo', 1]);
  task.putQObj([0, 1, 2, 2], [0, 1, 0, 2], [2, 0.2, -1, 2]);
  return task;
}

test('qo1', () => {
  expect(solved(qo1()).getXx()).toEqual(near([0, 5, 0], 3));
});

test('qcqo1', () => {
  const task = qo1();
  task.putQConK(0, [0, 1, 2, 2], [0, 1, 2, 0], [-2, -2, -0.2, 0.2]);
  const [[x0, x1, x2], [y]] = [solved(task).getXx(), task.getY()];
  // The constraint is tight, and the objective's gradient is y times the constraint's.
  expect(x0 + x1 + x2 - x0 ** 2 - x1 ** 2 - 0.1 * x2 ** 2 + 0.2 * x0 * x2).toBeCloseTo(1, 7);
  const gradient = [1 - 2 * x0 + 0.2 * x2, 1 - 2 * x1, 1 - 0.2 * x2 + 0.2 * x0];
  expect([2 * x0 - x2, 0.2 * x1 - 1, 2 * x2 - x0]).toEqual(
    near(
      gradient.map((slope) => y * slope),
      7,
    ),
  );
  expect(y).toBeGreaterThan(0.1);
});

test('cqo1', () => {
  const task = withVariablesAsAfes(taskOf([0, 0, 0, 1, 1, 1], 'fr', [[1, 1, 2], 'fx', 1]));
  task.putVarBoundListConst([0, 1, 2], 'lo', 0);
  task.appendAcc(task.appendQuadraticConeDomain(3), [3, 0, 1], null);
  task.appendAcc(task.appendRQuadraticConeDomain(3), [4, 5, 2], null);
  expect(solved(task).getPrimalObj()).toBeCloseTo(Math.SQRT1_2, 7);
});

test('pow1', () => {
  const task = withVariablesAsAfes(taskOf([-1, 0, 0, 1, 1], 'fr', [[1, 1, 0.5], 'fx', 2]));
  task.putObjSense('maximize');
  task.appendAfes(1);
  task.putAfeG(5, 1);
  task.appendAcc(task.appendPrimalPowerConeDomain(3, [0.2, 0.8]), [0, 1, 3], null);
  task.appendAcc(task.appendPrimalPowerConeDomain(3, [4, 6]), [2, 5, 4], null);
  expect(solved(task).getPrimalObj().toFixed(7)).toBe('1.8073407');
});

test('ceo1', () => {
  const task = withVariablesAsAfes(taskOf([1, 1, 0], 'fr', [[1, 1, 1], 'fx', 1]));
  task.appendAccSeq(task.appendPrimalExpConeDomain(), 0, null);
  // With r = x2 / x1 the objective is (1 + e^r) / (1 + e^r + r), which is least where (r - 1) e^r = 1.
  const [x0, x1, x2] = solved(task).getXx();
  expect([(x2 / x1 - 1) * Math.exp(x2 / x1), x0]).toEqual(near([1, x1 * Math.exp(x2 / x1)], 4));
});

test('gp1', () => {
  // The largest box with 200 of walls, 50 of floor, and h/w and d/w between 2 and 10, in logarithms.
  const task = taskOf([1, 1, 1, 0, 0], 'fr', [[0, 0, 0, 1, 1], 'fx', 1], [[0, 1, 1], 'up', Math.log(50)]);
  task.putObjSense('maximize');
  task.appendCons(2);
  task.putARowSlice(2, 4, [0, 2], [2, 4], [0, 1, 2, 1], [1, -1, 1, -1]);
  task.putConBoundList([2, 3], ['ra', 'ra'], all(2, Math.log(2)), all(2, Math.log(10)));
  task.appendAfes(5);
  task.putAfeFRowList([0, 1, 2, 3], [1, 1, 2, 2], [0, 1, 2, 4], [3, 4, 0, 1, 0, 2], all(6, 1));
  task.putAfeGSlice(2, 5, [Math.log(2 / 200), Math.log(2 / 200), 1]);
  const cone = task.appendPrimalExpConeDomain();
  task.appendAccs([cone, cone], [0, 4, 2, 1, 4, 3], null);
  const width = Math.sqrt(50 / 3);
  expect(solved(task).getXxSlice(0, 3).map(Math.exp)).toEqual(near([2 * width, width, 2 * width], 4));
});

describe('acc1 and acc2', () => {
  function withRisk(task: Task): Task {
    task.putObjSense('maximize');
    task.appendAfes(3);
    task.putAfeG(0, 0.03);
    task.putAfeFEntryList([1, 1, 2, 2], [0, 1, 0, 2], [1.5, 0.1, 0.3, 2.1]);
    task.putAfeGSlice(1, 3, [0, 0.1]);
    task.appendAcc(task.appendQuadraticConeDomain(3), [0, 1, 2], null);
    return task;
  }

  test('the budget may be a linear constraint or a zero cone', () => {
    const first = solved(withRisk(taskOf([2, 3, -1], 'fr', [[1, 1, 1], 'fx', 1])));
    const [bound, ...risks] = first.evaluateAcc(0);
    expect([bound, Math.hypot(...risks)]).toEqual(near([0.03, 0.03], 7));
    expect(dot(first.evaluateAcc(0), first.getAccDotY(0))).toBeCloseTo(0, 6);

    const second = withRisk(taskOf([2, 3, -1], 'fr'));
    second.appendAfes(1);
    second.putAfeFRow(3, [0, 1, 2], [1, 1, 1]);
    second.appendAcc(second.appendRZeroDomain(1), [3], [1]);
    expect(solved(second).getXx()).toEqual(near(first.getXx()));
    expect([second.getAccDotY(1), second.evaluateAcc(1)]).toEqual([near(first.getY()), near([0])]);
  });
});

test('pinfeas', () => {
  // Three plants supply four stores. The first two stores need 1300, and the plants that reach them make 1200.
  const task = taskOf([1, 2, 5, 2, 1, 2, 1], 'lo');
  task.appendCons(7);
  task.putAijList(
    [0, 0, 1, 1, 2, 2, 2, 3, 3, 4, 5, 5, 6, 6],
    [0, 1, 2, 3, 4, 5, 6, 0, 4, 1, 2, 5, 3, 6],
    all(14, 1),
  );
  const bounds = [200, 1000, 1000, 1100, 200, 500, 500];
  task.putConBoundSlice(0, 7, [...all(3, 'up' as const), ...all(4, 'fx' as const)], bounds, bounds);
  task.optimize();
  expect([task.getProSta(), task.getSolSta()]).toEqual(['prim_infeas', 'prim_infeas_cer']);
  const [slc, suc] = [task.getSlc(), task.getSuc()];
  expect(dot(slc, bounds) - dot(suc, bounds)).toBeGreaterThan(0);
  const pull = range(7).map((j) =>
    dot(
      range(7).map((i) => task.getAij(i, j)),
      slc.map((lower, i) => lower - suc[i]),
    ),
  );
  expect(task.getSlx().map((lower, j) => lower - task.getSux()[j] + pull[j])).toEqual(near(all(7, 0), 7));
  expect(() => task.getXc()).toThrow('has no x');
});

test('reoptimization', () => {
  const task = taskOf(
    [1.5, 2.5, 3],
    'lo',
    [[2, 4, 3], 'up', 100_000],
    [[3, 2, 3], 'up', 50_000],
    [[2, 3, 2], 'up', 60_000],
  );
  task.putObjSense('maximize');
  const solution = () => solved(task).getXx();
  expect(solution()).toEqual(near([0, 16_000, 6000], 2));

  task.putAij(0, 0, 3);
  task.appendVars(1);
  task.putCJ(3, 1);
  task.putVarBound(3, 'lo', 0, INF);
  task.putACol(3, [0, 2], [4, 1]);
  // A whole edge is optimal now. MOSEK's simplex method would give one of its ends.
  expect(solved(task).getPrimalObj()).toBeCloseTo(62_500, 2);

  task.appendCons(1);
  task.putARow(3, range(4), [1, 2, 1, 1]);
  task.putConBound(3, 'up', -INF, 30_000);
  expect(solved(task).getPrimalObj()).toBeCloseTo(62_500, 2);
  expect(task.getXc()[3]).toBeLessThan(30_000.01);

  task.removeCons([3]);
  task.removeVars([3, 0]);
  expect(solution()).toEqual(near([16_000, 6000], 2));
});

describe('the portfolio series', () => {
  const MEANS = [0.1073, 0.0737, 0.0627];
  /** The transposed factor of the covariance. */
  const FACTOR = [
    [0.1667, 0.0232, 0.0013],
    [0, 0.1033, -0.0022],
    [0, 0, 0.0338],
  ];
  const riskOf = (x: number[]) => Math.hypot(...FACTOR.map((row) => dot(row, x)));

  /** Variables 0 to 2 are the holdings. Expression 0 is left for the bound on the risk, and 1 to 3 are its terms. */
  function market(extraCosts: number[] = [], extraSpending: number[] = []): Task {
    const task = taskOf([...MEANS, ...extraCosts], 'lo', [[1, 1, 1, ...extraSpending], 'fx', 1]);
    task.putObjSense('maximize');
    task.appendAfes(4);
    FACTOR.forEach((row, i) => task.putAfeFRow(1 + i, range(3), row));
    return task;
  }

  function limited(task: Task, risk = 0.05): Task {
    task.putAfeG(0, risk);
    task.appendAccSeq(task.appendQuadraticConeDomain(task.getNumAfe()), 0, null);
    task.putAccName(task.getNumAcc() - 1, 'risk');
    return task;
  }
  const basic = solved(limited(market()));

  test('1, the most return for a risk, agrees with its statement as a quadratic constraint', () => {
    const task = market();
    task.appendCons(1);
    const pairs = range(3).flatMap((i) => range(i + 1).map((j) => [i, j]));
    const twiceCovariance = pairs.map(([i, j]) => 2 * FACTOR.reduce((sum, row) => sum + row[i] * row[j], 0));
    task.putQCon(
      all(6, 1),
      pairs.map(([i]) => i),
      pairs.map(([, j]) => j),
      twiceCovariance,
    );
    task.putConBound(1, 'up', -INF, 0.05 ** 2);
    expect(solved(task).getXx()).toEqual(near(basic.getXx()));
    expect(riskOf(basic.getXx())).toBeCloseTo(0.05, 7);
  });

  test('2, the frontier, by changing one cost', () => {
    const task = market([0]);
    task.appendAfes(1);
    task.putAfeFEntry(0, 3, 1);
    task.putAfeG(4, 0.5);
    task.appendAcc(task.appendRQuadraticConeDomain(5), [0, 4, 1, 2, 3], null);
    for (const aversion of [1, 5, 25]) {
      task.putCJ(3, -aversion);
      const x = solved(task).getXxSlice(0, 3);
      expect(dot(MEANS, x)).toBeCloseTo(solved(limited(market(), riskOf(x))).getPrimalObj(), 6);
    }
  });

  test('3, market impact', () => {
    const task = limited(market(all(3, 0), all(3, 0.01)));
    task.appendAfes(9);
    for (const j of range(3)) {
      task.putAfeFEntryList([4 + 3 * j, 6 + 3 * j], [3 + j, j], [1, 1]);
      task.putAfeG(5 + 3 * j, 1);
    }
    task.appendAccsSeq(all(3, task.appendPrimalPowerConeDomain(3, [2, 1])), 9, 4, null);
    const x = solved(task).getXxSlice(0, 3);
    expect(x.reduce((sum, held) => sum + held + 0.01 * held ** 1.5, 0)).toBeCloseTo(1, 6);
    expect(task.getPrimalObj()).toBeLessThan(basic.getPrimalObj());
  });

  /** Variables 3 to 5 tell which assets are held. */
  function withChoices(fixedCost: number, mostHeld: number): Task {
    const task = limited(market(all(3, 0), all(3, fixedCost)));
    task.putVarBoundList(range(3, 3), all(3, 'ra'), all(3, 0), all(3, 1));
    task.putVarTypeList(range(3, 3), all(3, 'int'));
    task.appendCons(4);
    task.putARowList(
      [1, 2, 3, 4],
      [0, 2, 4, 6],
      [2, 4, 6, 9],
      [0, 3, 1, 4, 2, 5, 3, 4, 5],
      [1, -1, 1, -1, 1, -1, 1, 1, 1],
    );
    task.putConBoundSlice(1, 5, all(4, 'up'), all(4, -INF), [0, 0, 0, mostHeld]);
    task.optimize({ integerGap: 1e-7 });
    expect([task.getProSta(), task.getSolSta(), task.solutionDef('itg')]).toEqual([
      'prim_feas',
      'optimal',
      true,
    ]);
    return task;
  }

  test.each([
    ['4, fixed costs', 0.01, 3],
    ['5, few assets', 0, 2],
  ])('%s, agrees with trying every set of assets', (_, fixedCost, mostHeld) => {
    const sets = range(7, 1).map((bits) => range(3).filter((j) => bits & (1 << j)));
    const returns = sets.map((held) => {
      const task = limited(market());
      task.putVarBoundListConst(
        range(3).filter((j) => !held.includes(j)),
        'fx',
        0,
      );
      task.putConBound(0, 'fx', 1 - fixedCost * held.length);
      task.optimize();
      return held.length <= mostHeld && task.getSolSta() === 'optimal' ? task.getPrimalObj() : -INF;
    });
    expect(withChoices(fixedCost, mostHeld).getPrimalObj()).toBeCloseTo(Math.max(...returns), 6);
  });

  test('6, a factor model, by changing the bound on the risk', () => {
    const task = market();
    const specific = [0.02, 0.01, 0.03];
    task.appendAfes(3);
    task.putAfeFEntryList(range(3, 4), range(3), specific);
    limited(task);
    for (const risk of [0.05, 0.08]) {
      task.putAfeG(0, risk);
      const x = solved(task).getXx();
      expect(Math.hypot(riskOf(x), ...specific.map((each, j) => each * x[j]))).toBeCloseTo(risk, 7);
    }
  });

  describe('as a file', () => {
    const folder = mkdtempSync(join(tmpdir(), 'coneyard-task-'));
    afterAll(() => rmSync(folder, { recursive: true }));

    test.each(['json', 'ptf', 'jtask.gz'])('.%s replaces all that another task held', (ending) => {
      const [path, other] = [join(folder, `market.${ending}`), solved(lo1())];
      basic.writeData(path);
      other.readData(path);
      expect([other.solutionDef(), other.getAccName(0)]).toEqual([false, 'risk']);
      expect(other.toProblem()).toEqual(basic.toProblem());
    });

    test('a task is written with its solution only while that fits', () => {
      const [path, task] = [join(folder, 'lo1.jtask'), solved(lo1())];
      const solutions = () => (
        task.writeData(path),
        JSON.parse(readFileSync(path, 'utf8'))['Task/solutions']
      );
      expect(solutions().interior.xx).toEqual(task.getXx());
      task.putCJ(0, 9);
      expect(solutions()).toBeUndefined();
      expect(() => task.writeData(join(folder, 'lo1.opf'))).toThrow('must end in one of .json');
    });
  });
});

test.each<[RegExp, (task: Task) => void]>([
  [/crossed bounds: variable 1/, (task) => task.putVarBoundSlice(0, 2, ['fr', 'ra'], [0, 2], [0, 1])],
  [/upper: has 1 entries but needs 2/, (task) => task.putConBoundSlice(0, 2, ['fr', 'fr'], [0, 0], [0])],
  [/index 1 is listed twice/, (task) => task.putAColSlice(0, 2, [0, 1], [1, 3], [0, 1, 1], [7, 8, 9])],
  [
    /ends\[1\]: there is no position 4/,
    (task) => task.putARowSlice(0, 2, [0, 1], [1, 4], [0, 1, 2], [7, 8, 9]),
  ],
  [/only the lower triangle/, (task) => task.putQConK(0, [0], [1], [1])],
  [/no constraint 3/, (task) => task.removeCons([0, 3])],
])('a call that is refused as %s changes nothing', (reason, call) => {
  const task = lo1();
  expect(() => call(task)).toThrow(reason);
  expect(task.toProblem()).toEqual(lo1().toProblem());
});

test('a column replaces the one before it, and a huge bound is none', () => {
  const task = lo1();
  task.putACol(1, [2], [9]);
  task.putVarBound(1, 'ra', -1e30, 1e30);
  expect([range(3).map((i) => task.getAij(i, 1)), task.getVarBound(1)]).toEqual([
    [0, 0, 9],
    ['fr', -INF, INF],
  ]);
});
