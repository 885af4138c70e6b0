import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { removeFolder, ROOT, runCli, scratchFolder } from './support/index.js';
import { POW1_OPTIMUM } from './support/pow1.js';
import { UNBOUNDED } from './support/problems.js';

const folder = scratchFolder();
afterAll(() => removeFolder(folder));

const POW1 = join(ROOT, 'examples/pow1.json');
const INFEASIBLE = join(ROOT, 'examples/infeasible.mps');
const INTEGER = 'ROWS\n N cost\nCOLUMNS\n x cost -1\nBOUNDS\n UI set x 2.5\nENDATA\n';

const run = (args: string[], input?: string) => runCli(args, { cwd: folder, input });
const jsonLines = (text: string) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
function saved(name: string, content: string): string {
  writeFileSync(join(folder, name), content);
  return name;
}

describe('coneyard solve', () => {
  test("takes a job's JSON, with files for a portfolio's datasets, and sends a sweep elsewhere", async () => {
    saved('A.csv', 'Date,Close\n2024-05-13,10\n2024-05-14,11\n2024-05-15,10.5\n');
    saved('B.csv', 'Date,Close\n2024-05-13,20\n2024-05-14,19\n2024-05-15,21\n');
    saved('caps.csv', 'ticker,cap\nA,0.25\nB,1\n');
    const limits = { maxWeight: { dataset: 'caps', column: 'cap', version: 7 } };
    const portfolio = { data: { dataset: 'prices' }, objective: { type: 'min_risk' }, limits };
    const problem = JSON.parse(readFileSync(POW1, 'utf8'));
    const files = [
      saved('portfolio.json', JSON.stringify({ portfolio })),
      saved('job.json', JSON.stringify({ problem, options: { maxIterations: 1 } })),
      join(ROOT, 'examples/pow1-sweep.json'),
    ];
    const datasets = ['A.csv', 'prices=B.csv', 'caps=caps.csv'].flatMap((file) => ['--dataset', file]);
    expect(jsonLines((await run(['solve', ...files, ...datasets, '--json'])).stdout)).toMatchObject([
      { status: 'optimal', portfolio: { weights: { A: 0.25, B: expect.closeTo(0.75, 7) } } },
      { termination: 'iteration_limit' },
      { error: expect.stringContaining('coneyard sweep FILE --local') },
    ]);
  });

  test('prints the solution, or the conflict, by name', async () => {
    const { code, stdout } = await run(['solve', POW1, INFEASIBLE, '--polish']);
    expect(code).toBe(0);
    expect(stdout).toMatch(/primal objective +1\.80734\d+.*0\.063931\d+.*0\.78336\d+.*2\.30541\d/s);
    expect(stdout).toMatch(/prim_infeas_cer.*in conflict.*bound of constraint "\w+"/s);
  });

  test('--json has a line for every file, in order, whatever became of the others', async () => {
    const damaged = saved('damaged.mps', INTEGER.replace('-1', 'one'));
    const files = ['missing.cbf', POW1, damaged, '-', saved('integer.mps', INTEGER), '.'];
    const { code, stdout } = await run(['solve', '--json', ...files], JSON.stringify(UNBOUNDED));
    expect(code).toBe(2);
    expect(jsonLines(stdout)).toMatchObject([
      { error: 'missing.cbf: no such file or folder' },
      { status: 'optimal', primalObjective: expect.closeTo(POW1_OPTIMUM, 6) },
      { error: expect.stringMatching(/^damaged.mps: line 4: .*"one"/) },
      { status: 'dual_infeas_cer' },
      { status: 'optimal', x: [2], bound: -2, duals: null },
      { error: '.: is a folder, not a file' },
    ]);
  });

  test('--relax drops integrality, and the log stays out of the results', async () => {
    const { stdout, stderr } = await run(['solve', '-', '--relax', '--json', '--log'], INTEGER);
    expect(jsonLines(stdout)).toMatchObject([{ primalObjective: expect.closeTo(-2.5, 6) }]);
    expect(stderr).toContain('optimal');
  });

  test.each([
    ['--max-iterations=1', 'iteration_limit'],
    ['--time-limit=1e-9', 'time_limit'],
  ])('%s exits with 3', async (flag, termination) => {
    const { code, stdout } = await run(['solve', POW1, '--json', flag]);
    expect([code, JSON.parse(stdout)]).toMatchObject([3, { status: 'unknown', termination }]);
  });
});

describe('coneyard convert', () => {
  test('goes by the ending, and keeps the optimum and the solution', async () => {
    await run(['convert', POW1, 'pow1.cbf.gz']);
    expect([...readFileSync(join(folder, 'pow1.cbf.gz')).subarray(0, 2)]).toEqual([0x1f, 0x8b]);
    const { stdout: result } = await run(['solve', 'pow1.cbf.gz', '--json']);
    expect(JSON.parse(result).primalObjective).toBeCloseTo(POW1_OPTIMUM, 6);

    await run(['convert', 'pow1.cbf.gz', 'pow1.jtask', '--result', '-'], result);
    const task = JSON.parse(readFileSync(join(folder, 'pow1.jtask'), 'utf8'));
    expect(task['Task/solutions'].interior).toMatchObject({ solsta: 'optimal', xx: JSON.parse(result).x });
  });

  test('writes nothing to a format it does not know', async () => {
    const { code, stderr } = await run(['convert', POW1, 'pow1.lp']);
    expect([code, existsSync(join(folder, 'pow1.lp'))]).toEqual([2, false]);
    expect(stderr).toContain('.json, .cbf, .jtask');
  });
});

test('coneyard verify tells a true result from an altered one, and from that of another problem', async () => {
  const result = JSON.parse((await run(['solve', POW1, '--json'])).stdout);
  const altered = { ...result, x: result.x.with(0, 0.07) };
  const [holds, fails, foreign] = await Promise.all([
    run(['verify', POW1, '-'], JSON.stringify(result)),
    run(['verify', POW1, '-', '--json'], JSON.stringify(altered)),
    run(['verify', INFEASIBLE, '-'], JSON.stringify(result)),
  ]);
  expect(holds).toMatchObject({ code: 0, stdout: expect.stringContaining('optimal holds') });
  expect([fails.code, JSON.parse(fails.stdout).holds]).toEqual([1, false]);
  expect(foreign).toMatchObject({ code: 2, stderr: expect.stringMatching(/^coneyard: -: x: /) });
});
