import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readProblem, solve, writeProblem, type Problem } from 'coneyard';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { installPeers } from '../../bench/compare/install.js';
import { problemsOf } from '../../libs/formats/test/arbitrary-problem.js';
import { meaning, names } from '../../libs/formats/test/meaning.js';
import { OVER_EVERY_CONE } from '../../libs/formats/test/solvable.js';
import { MPS_PROBLEM } from '../../libs/models/test/samples.js';
import { removeFolder, ROOT, scratchFolder } from '../support/index.js';
import { INFEASIBLE, UNBOUNDED } from '../support/problems.js';

const folder = scratchFolder();
let python: string;
beforeAll(() => void (python = installPeers('requirements-checks.txt')));
afterAll(() => removeFolder(folder));

// MOSEK drops tiny entries and refuses huge ones. Eighths add up exactly, in any order.
const eighths = fc.integer({ min: -800, max: 800 }).map((count) => count / 8);
const drawn = fc.sample(problemsOf(eighths), { seed: 11, numRuns: 200 });
const linear = drawn.map((problem) => ({
  ...problem,
  objective: { ...problem.objective, quadratic: undefined },
}));

/** What MOSEK finds in each text, and the file in which it saved that again. */
function openInMosek(texts: string[], ending: string, saveAs?: string) {
  const files = texts.map((text, k) => {
    const file = join(folder, `${k}.${ending}`);
    writeFileSync(file, text);
    return file;
  });
  const script = join(ROOT, 'bench/peers/mosek_files.py');
  const output = execFileSync(python, [script, ...files, ...(saveAs ? ['--write', saveAs] : [])], {
    encoding: 'utf8',
  });
  const found = output
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(found.map(({ error }) => error)).toEqual(texts.map(() => undefined));
  return found.map((each, k) => ({ ...each, saved: `${files[k]}.${saveAs}` }));
}

describe('MOSEK reads what Coneyard writes', () => {
  test.each([
    ['jtask', drawn],
    ['cbf', linear],
  ] as const)('as %s', (format, problems) => {
    const found = openInMosek(
      problems.map((problem) => writeProblem(problem, format)),
      format,
    );
    expect(found.map(({ problem }) => meaning(problem))).toEqual(problems.map(meaning));
  });

  test('with its names, if they are ASCII', () => {
    const problem = JSON.parse(JSON.stringify(MPS_PROBLEM).replace('café', 'a \\"b\\"'));
    expect(names(openInMosek([writeProblem(problem, 'jtask')], 'jtask')[0].problem)).toEqual(names(problem));
  });

  const openSolved = (problems: Problem[]) =>
    openInMosek(
      problems.map((problem) => writeProblem(problem, 'jtask', solve(problem))),
      'jtask',
    );

  test("with its solution, which is optimal by MOSEK's own measures", () => {
    const problems = [...OVER_EVERY_CONE, MPS_PROBLEM];
    openSolved(problems).forEach(({ solution }, k) => {
      const { name } = problems[k];
      expect(solution.primalViolation, name).toBeLessThan(1e-6);
      expect(solution.dualViolation, name).toBeLessThan(1e-6);
      expect(solution.primalObjective, name).toBeCloseTo(solve(problems[k]).primalObjective!, 8);
      expect(solution.dualObjective, name).toBeCloseTo(solution.primalObjective, 5);
    });
  });

  test('with its certificate, which has the sign that a maximisation needs', () => {
    const [infeasible, unbounded] = openSolved([INFEASIBLE, UNBOUNDED] as Problem[]);
    expect(infeasible.solution.dualObjective).toBeLessThan(0);
    expect(unbounded.solution.primalObjective).toBeGreaterThan(0);
  });
});

test.each([
  ['jtask', drawn],
  // MOSEK would give each ranged row a variable of its own.
  [
    'cbf',
    linear.map((problem) => ({
      ...problem,
      constraints: problem.constraints && { ...problem.constraints, upper: undefined },
    })),
  ],
  ['mps', drawn.map((problem) => ({ ...problem, conic: undefined }))],
] as const)('Coneyard reads what MOSEK writes as %s', (ending, problems) => {
  const found = openInMosek(
    problems.map((problem) => writeProblem(problem, 'jtask')),
    'jtask',
    ending,
  );
  expect(found.map(({ saved }) => meaning(readProblem(readFileSync(saved))))).toEqual(problems.map(meaning));
});
