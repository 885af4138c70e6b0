import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readProblem, solve, writeProblem, type Problem, type SparseMatrix } from 'coneyard';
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
/** Every other one has an integer variable. */
const mixed = drawn.map((problem, k) => ({
  ...problem,
  variables: { ...problem.variables, integer: k % 2 ? [0] : [] },
}));
/** Their first constraint has the Q of their objective. */
const quadratic = mixed.map(({ constraints, ...problem }) => ({
  ...problem,
  constraints: constraints?.count
    ? { ...constraints, quadratic: [{ constraint: 0, matrix: problem.objective.quadratic! }] }
    : undefined,
}));
/** Without cones, and with the names and the one-sided rows that LP files need. */
const plain = quadratic.map(({ objective, variables, constraints }) => ({
  objective,
  variables: { ...variables, names: variables.names!.map((_, j) => `x${j}`) },
  constraints: constraints && {
    ...constraints,
    lower: constraints.lower!.map((bound) => bound ?? 1),
    upper: undefined,
    names: constraints.names!.map((_, i) => `c${i}`),
  },
}));
/** Rows too long for one line. */
const WIDE = [...Array(90).keys()];
const wideRows = { rows: WIDE.map((k) => k % 2), cols: WIDE, values: WIDE.map((k) => k - 40.5) };
const wide: Problem = {
  objective: { sense: 'minimize', linear: WIDE },
  variables: { count: WIDE.length },
  constraints: { count: 2, matrix: wideRows, lower: [1, 2] },
  conic: { matrix: wideRows, offset: [3, 4], cones: [{ type: 'quadratic', dim: 2 }] },
};
const linear = mixed.map((problem) => ({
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
    ['jtask', quadratic],
    ['cbf', linear],
    ['ptf', [...linear, wide]],
  ] as const)('as %s', (format, problems) => {
    const found = openInMosek(
      problems.map((problem) => writeProblem(problem, format)),
      format,
    );
    expect(found.map(({ problem }) => meaning(problem))).toEqual(problems.map(meaning));
  });

  test('with its names, as PTF', () => {
    const problem = {
      ...MPS_PROBLEM,
      name: 'plan #1',
      objective: { ...MPS_PROBLEM.objective, quadratic: undefined },
    };
    expect(names(openInMosek([writeProblem(problem, 'ptf')], 'ptf')[0].problem)).toEqual(names(problem));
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
  ['jtask', quadratic],
  ['task', quadratic],
  ['task.gz', quadratic],
  ['task.zst', [...quadratic, wide]],
  ['ptf', [...linear, wide]],
  // MOSEK would give each ranged row a variable of its own.
  [
    'cbf',
    linear.map((problem) => ({
      ...problem,
      constraints: problem.constraints && { ...problem.constraints, upper: undefined },
    })),
  ],
  ['mps', quadratic.map((problem) => ({ ...problem, conic: undefined }))],
] as const)('Coneyard reads what MOSEK writes as %s', (ending, problems) => {
  const found = openInMosek(
    problems.map((problem) => writeProblem(problem, 'jtask')),
    'jtask',
    ending,
  );
  expect(found.map(({ saved }) => meaning(readProblem(readFileSync(saved))))).toEqual(problems.map(meaning));
});

/** An LP file numbers its variables as they first appear. */
function inOrderOfNames({ objective, variables, constraints }: Problem): Problem {
  const place = variables.names!.map((name) => Number(name.slice(1)));
  const sorted = <T>(list: T[] = []) => place.map((_, j) => list[place.indexOf(j)]);
  const triangle = ({ rows, cols, values }: SparseMatrix) => ({
    rows: rows.map((i, k) => Math.max(place[i], place[cols[k]])),
    cols: rows.map((i, k) => Math.min(place[i], place[cols[k]])),
    values,
  });
  return {
    objective: {
      ...objective,
      linear: sorted(objective.linear),
      quadratic: objective.quadratic && triangle(objective.quadratic),
    },
    variables: {
      count: variables.count,
      lower: sorted(variables.lower),
      upper: sorted(variables.upper),
      integer: variables.integer?.map((j) => place[j]),
    },
    constraints: constraints && {
      ...constraints,
      matrix: { ...constraints.matrix, cols: constraints.matrix.cols.map((j) => place[j]) },
      quadratic: constraints.quadratic?.map((each) => ({ ...each, matrix: triangle(each.matrix) })),
    },
  };
}

const meaningOfLp = (file: string) => meaning(inOrderOfNames(readProblem(readFileSync(file))));

test('Coneyard reads what MOSEK writes as lp', () => {
  const found = openInMosek(
    plain.map((problem) => writeProblem(problem, 'jtask')),
    'jtask',
    'lp',
  );
  expect(found.map(({ saved }) => meaningOfLp(saved))).toEqual(plain.map(meaning));
});

test.each(['lp', 'mps'])('Coneyard reads what HiGHS writes as %s', (ending) => {
  // HiGHS has no quadratic constraints, and leaves a variable that costs nothing out of an LP file.
  const problems = plain.map(({ objective, variables, constraints }) => ({
    objective: { ...objective, linear: objective.linear.map((cost) => cost || 1) },
    variables,
    constraints: constraints && { ...constraints, quadratic: undefined },
  }));
  const files = openInMosek(
    problems.map((problem) => writeProblem(problem, 'jtask')),
    'jtask',
    'lp',
  ).map(({ saved }) => saved);
  execFileSync(python, [join(ROOT, 'bench/peers/highs_files.py'), ending, ...files]);
  expect(files.map((file) => meaningOfLp(`${file}.${ending}`))).toEqual(problems.map(meaning));
});
