import { writeProblem } from '@coneyard/formats';
import { InputError, type Problem } from '@coneyard/models';
import { describe, expect, test } from 'vitest';
import { readProblem } from '../src/files.js';
import { solve, Solver, verify } from '../src/solve.js';
import { Task } from '../src/task.js';

/** Minimise t + 1 with x + y = budget, t >= |(x, y)|: x = y = budget / 2. Two ACCs, of which the first is slack. */
function shortestVector(budget: number): Task {
  const task = new Task();
  task.appendVars(3);
  task.putVarBoundSliceConst(0, 3, 'lo', 0);
  task.putCList([2], [1]);
  task.putCFix(1);
  task.appendCons(1);
  task.putARow(0, [0, 1], [1, 1]);
  task.putConBound(0, 'fx', budget);
  task.putConName(0, 'budget');
  task.appendAfes(3);
  task.putAfeFEntryList([0, 1, 2], [0, 1, 2], [1, 1, 1]);
  task.appendAcc(task.appendRMinusDomain(1), [2], [100]);
  task.appendAcc(task.appendQuadraticConeDomain(3), [2, 0, 1]);
  return task;
}

const near = (values: number[]) => values.map((value) => expect.closeTo(value, 6));

describe('Task', () => {
  test("gives the solution and each constraint's own multipliers, with MOSEK's signs", () => {
    const task = shortestVector(2);
    expect(task.optimize({ polish: true })).toBe('converged');
    expect(task.getSolSta()).toBe('optimal');
    expect([task.getPrimalObj(), task.getDualObj()]).toEqual(near([1 + Math.SQRT2, 1 + Math.SQRT2]));
    expect(task.getXx()).toEqual(near([1, 1, Math.SQRT2]));
    expect(task.getY()).toEqual(near([Math.SQRT1_2]));
    expect(task.getReducedCosts()).toEqual(near([0, 0, 0]));
    expect(task.getAccDotY(0)).toEqual(near([0]));
    expect(task.getAccDotY(1)).toEqual(near([1, -Math.SQRT1_2, -Math.SQRT1_2]));
  });

  test('streams its log and its summary', () => {
    const [task, lines] = [shortestVector(2), [] as string[]];
    task.setLogStream((line) => lines.push(line));
    task.optimize();
    expect(lines.length).toBeGreaterThan(task.getResult().iterations);
    const summary = task.solutionSummary();
    expect(summary).toMatch(/primal objective +2\.414213/);
    expect(lines.join('\n').endsWith(summary)).toBe(true);
  });

  test('when infeasible, names the conflict and has no x', () => {
    const task = shortestVector(-1);
    task.optimize();
    expect(task.getSolSta()).toBe('prim_infeas_cer');
    expect(task.getY()[0]).toBeLessThan(0);
    expect(task.solutionSummary()).toContain('upper bound of constraint "budget"');
    expect(() => task.getXx()).toThrow('prim_infeas_cer has no x');
  });

  test('has no result before optimize, or after one that was refused', () => {
    const task = shortestVector(2);
    expect(() => task.getSolSta()).toThrow('call optimize() first');
    task.optimize();
    task.putQObj([0], [0], [-1]);
    expect(() => task.optimize()).toThrow(/not convex/);
    expect(() => task.getXx()).toThrow('call optimize() first');
  });
});

test('a Solver follows changes of numbers and of structure, and outlives a refused update', () => {
  const solver = new Solver(shortestVector(2).toProblem());
  const objectiveAfter = (problem: Problem) => {
    solver.update(problem);
    return solver.solve().primalObjective;
  };
  expect(objectiveAfter(shortestVector(4).toProblem())).toBeCloseTo(1 + 2 * Math.SQRT2, 6);
  expect(() => solver.update({} as Problem)).toThrow(InputError);
  expect(
    objectiveAfter({ objective: { sense: 'maximize', linear: [2] }, variables: { count: 1, upper: [3] } }),
  ).toBeCloseTo(6, 6);
  solver.dispose();
  expect(() => solver.solve()).toThrow('disposed');
});

test('a Solver sees numbers that were changed in place', () => {
  const problem = shortestVector(2).toProblem();
  const solver = new Solver(problem);
  solver.solve();
  problem.constraints!.lower![0] = problem.constraints!.upper![0] = 4;
  problem.constraints!.matrix.values.fill(0.5);
  problem.objective.linear[2] = 3;
  solver.update(problem);
  expect(solver.solve().primalObjective).toBeCloseTo(1 + 12 * Math.SQRT2, 6);
  solver.dispose();
});

test('verify takes a result for its own problem only', () => {
  const problem = shortestVector(2).toProblem();
  const result = solve(problem);
  expect(verify(problem, result).holds).toBe(true);
  expect(verify(shortestVector(2.001).toProblem(), result).holds).toBe(false);
  expect(verify(problem, solve(problem, { maxIterations: 1 })).holds).toBe(false);
  expect(() => verify(problem, { ...result, x: [1] })).toThrow(InputError);
});

test.each(['json', 'cbf', 'jtask'] as const)('a problem written as %s has the same optimum', (format) => {
  const copy = readProblem(Buffer.from(writeProblem(shortestVector(2).toProblem(), format)));
  expect(solve(copy).primalObjective).toBeCloseTo(1 + Math.SQRT2, 6);
});

test.each<[RegExp, () => unknown]>([
  [/objective/, () => solve({ variables: { count: 1 } } as Problem)],
  [/tolerence/, () => solve(shortestVector(2).toProblem(), { tolerence: 1e-6 } as object)],
  [/bytes or text/, () => readProblem({} as string)],
  [/json, cbf, jtask/, () => writeProblem(shortestVector(2).toProblem(), 'mps' as 'json')],
])('bad input throws an InputError that matches %s', (message, call) => {
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
});
