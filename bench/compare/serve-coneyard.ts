import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import type { Problem, Result } from '@coneyard/models';
import { memoryBytes, solve, Solver, useSpareCores } from '@coneyard/solver';
import manifest from '../../package.json' with { type: 'json' };
import { problemBetween } from '../problems/sweep-path.js';
import { THREADED, type Attempt, type Operations } from './protocol.js';

const TOLERANCE = 1e-8;
/** V8 unmaps freed memory on another thread, shortly after a collection. */
const UNMAP_WAIT_MS = 20;

const readJson = (file: string) => JSON.parse(readFileSync(file, 'utf8')) as Problem;

let problem: Problem;
let results: Result[] = [];
let sweepSolver: Solver | undefined;

/** From a parsed Problem to a checked Result, by the calls that a worker makes. */
function timed(work: () => Result): Attempt {
  const start = performance.now();
  const result = work();
  const seconds = (performance.now() - start) / 1000;
  results.push(result);
  const { status, termination, iterations } = result;
  return { seconds, iterations, status, accurate: termination === 'converged', ending: termination };
}

async function collectGarbage(): Promise<void> {
  globalThis.gc?.();
  await setTimeout(UNMAP_WAIT_MS);
}

const operations: {
  [Op in keyof Operations]: (
    ...request: Parameters<Operations[Op]>
  ) => ReturnType<Operations[Op]> | Promise<ReturnType<Operations[Op]>>;
} = {
  version: () => manifest.version,
  load({ file }) {
    sweepSolver?.dispose();
    sweepSolver = undefined;
    problem = readJson(file);
    return ['default'];
  },
  async release() {
    results = [];
    await collectGarbage();
    return true;
  },
  solve({ variant, timeLimit, turnSeconds }) {
    useSpareCores(() => (variant === THREADED ? availableParallelism() - 1 : 0));
    const end = performance.now() + 1000 * turnSeconds;
    let quickest: Attempt | undefined;
    do {
      results = [];
      const attempt = timed(() => solve(problem, { tolerance: TOLERANCE, timeLimitSeconds: timeLimit }));
      if (!quickest || attempt.seconds < quickest.seconds) quickest = attempt;
    } while (performance.now() < end);
    useSpareCores(() => 0);
    return quickest;
  },
  sweep({ farEnd, positions }) {
    results = [];
    const end = readJson(farEnd);
    return positions.map((position) => {
      const point = problemBetween(problem, end, position);
      return timed(() => {
        if (sweepSolver) sweepSolver.update(point);
        else sweepSolver = new Solver(point, { tolerance: TOLERANCE });
        return sweepSolver.solve();
      });
    });
  },
  solutions: () => results.map(({ x, duals }) => ({ x, duals })),
  factorSize() {
    const solver = new Solver(problem, { maxIterations: 1 });
    solver.solve();
    const size = solver.factorSize;
    solver.dispose();
    return size;
  },
  practise({ files, count }) {
    const problems = files.map(readJson);
    for (let k = 0; k < count; k++) solve(problems[k % problems.length]);
    return true;
  },
  async churn(request) {
    await operations.practise(request);
    await collectGarbage();
    await collectGarbage();
    return { residentBytes: process.memoryUsage.rss(), kernelBytes: memoryBytes() };
  },
};

for await (const line of createInterface({ input: process.stdin })) {
  const request = JSON.parse(line);
  try {
    console.log(JSON.stringify({ value: await operations[request.op as keyof Operations](request) }));
  } catch (error) {
    console.log(JSON.stringify({ error: String(error) }));
  }
}
