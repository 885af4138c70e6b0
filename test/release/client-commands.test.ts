import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { exampleFrontier } from '@coneyard/portfolio';
import type { Command } from 'commander';
import { parse } from 'csv-parse/sync';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createProgram } from '../../apps/cli/src/program.js';
import { Child, CLI, removeFolder, runCli, scratchFolder, startStack, type Stack } from '../support/index.js';
import { pow1, pow1Optimum, pow1Sweep, pow1WithBudget } from '../support/pow1.js';
import { INFEASIBLE } from '../support/problems.js';

const folder = scratchFolder();
let stack: Stack;
let key: string;

/** The arguments are the words of `line`, and files are named from within the scratch folder. */
function coneyard(line: string, env = {}) {
  return runCli(line.split(' '), {
    cwd: folder,
    env: { CONEYARD_URL: stack.http.url, CONEYARD_API_KEY: key, ...env },
  });
}

async function succeed(line: string): Promise<string> {
  const { code, stdout, stderr } = await coneyard(line);
  expect(code, stderr).toBe(0);
  return stdout;
}

const json = async (line: string) => JSON.parse(await succeed(`${line} --json`));
const rowsOf = (csv: string) => parse<any>(csv, { columns: true, bom: true });
const read = (name: string) => readFileSync(join(folder, name), 'utf8');

beforeAll(async () => {
  stack = await startStack({ backend: 'postgres', env: { CONEYARD_AUTH: 'keys' } });
  key = (await stack.cli(['key', 'create', 'desk'])).stdout.trim();
  const { problem } = pow1Sweep(1);
  const files = {
    'pow1.json': pow1,
    'infeasible.json': { ...INFEASIBLE, name: 'red\x1b[31m' },
    'budgets.json': pow1Sweep(5),
    'inverse.json': { problem: pow1WithBudget('1 / d'), grid: { d: [0, 0.5] } },
    'template.json': { problem },
    'frontier.json': { ...exampleFrontier('prices'), grid: { aversion: [1, 10] } },
  };
  for (const [name, content] of Object.entries(files))
    writeFileSync(join(folder, name), JSON.stringify(content));
  writeFileSync(join(folder, 'broken.json'), '{\n"objective": }');
  writeFileSync(join(folder, 'points.csv'), '\ufeffbudget\r\n3\r\n-1\r\n');
});
afterAll(async () => {
  await stack?.stop();
  removeFolder(folder);
});

test('submit goes on past a refused file, and keeps the order of its files', async () => {
  const { code, stdout, stderr } = await coneyard(
    'submit pow1.json broken.json absent.json infeasible.json --wait --json --label desk=a=b',
  );
  expect(
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    { status: 'optimal', labels: { desk: 'a=b' } },
    { error: expect.stringMatching(/^broken.json: line 2: /) },
    { error: 'absent.json: no such file or folder' },
    { status: 'prim_infeas_cer' },
  ]);
  expect([code, stderr.trim().split('\n').length]).toEqual([2, 2]);

  const listed = await succeed('status --label desk=a=b --name red');
  expect(listed).toMatch(/completed +red \[31m +prim_infeas_cer/);
  expect(listed).not.toContain('pow1');
});

test('an unknown job exits with 3, and a retry with more iterations solves it', async () => {
  const id = (await succeed('submit pow1.json --max-iterations 1')).trim();
  expect(await coneyard(`status ${id} --wait`)).toMatchObject({
    code: 3,
    stdout: expect.stringContaining('iteration limit'),
  });
  expect(await succeed(`retry ${id} --max-iterations 100 --wait`)).toMatch(/status +optimal/);
  expect(JSON.parse(await succeed(`results ${id}`)).primalObjective).toBeCloseTo(pow1Optimum(2), 6);
});

test('a sweep gives the same rows from the server and with --local', async () => {
  const sweep = await json('sweep budgets.json --wait --include x -o server.csv');
  expect(sweep).toMatchObject({ state: 'completed', statuses: { optimal: 5 } });
  const local = await coneyard('sweep budgets.json --local --include x', { CONEYARD_URL: 'not an address' });
  expect(local.stderr).toContain('Sweep completed, 5 of 5 points: 5 optimal.');

  const tables = [rowsOf(read('server.csv')), rowsOf(local.stdout)];
  expect(Object.keys(tables[1][0])).toEqual(Object.keys(tables[0][0]));
  for (const rows of tables) {
    const objectives = [2, 4.5, 7, 9.5, 12].map((budget) => expect.closeTo(pow1Optimum(budget), 5));
    expect(rows.map((row) => Number(row.primalObjective))).toEqual(objectives);
  }
  expect((await json(`results ${sweep.id} --point 4`)).primalObjective).toBeCloseTo(pow1Optimum(12), 5);
  expect(readdirSync(folder).filter((name) => name.includes('partial'))).toEqual([]);
});

test('points come from a CSV file, and a failed point is written and gives the exit code 1', async () => {
  const rows = rowsOf(await succeed('sweep template.json --points points.csv --wait'));
  expect(rows.map(({ budget, status }) => `${budget} ${status}`)).toEqual([
    '3 optimal',
    '-1 prim_infeas_cer',
  ]);

  for (const where of ['--wait', '--local']) {
    const { code, stdout } = await coneyard(`sweep inverse.json ${where} --unsolved --json`);
    expect([code, JSON.parse(stdout)]).toMatchObject([1, { index: 0, state: 'failed' }]);
  }
});

test('a cancelled sweep says that its results are a part', async () => {
  writeFileSync(join(folder, 'long.json'), JSON.stringify(pow1Sweep(1_000_000)));
  const { id } = await json('sweep long.json');
  expect(await succeed(`cancel ${id}`)).toBe(`${id} is cancelled.\n`);
  const { code, stderr } = await coneyard(`results ${id} --wait -o part.csv`);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/^Sweep cancelled, [\d,]+ of 1,000,000 points/)]);
});

test('a dataset drives a schedule, whose weights are those of a local sweep', async () => {
  await succeed('dataset example -o prices.csv');
  expect(await json('dataset upload prices prices.csv')).toMatchObject({ version: 1, rows: 757 });
  expect(await succeed('dataset download prices 1')).toBe(read('prices.csv'));
  expect(await succeed('dataset list')).toMatch(/^prices +1 +prices +10 +757/m);

  const created = await json(
    'schedule create nightly frontier.json --cron @yearly --time-zone Asia/Tokyo --max-dataset-age 0.00001',
  );
  expect(created).toMatchObject({ target: 'sweep', dataset: 'prices', timeZone: 'Asia/Tokyo' });
  expect(await coneyard('schedule run nightly')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('failed'),
  });
  expect(await json('schedule update nightly --max-dataset-age off')).toMatchObject({
    maxDatasetAgeHours: null,
    cron: '@yearly',
  });
  await succeed('schedule pause nightly');
  expect(await succeed('schedule run nightly --wait')).toContain('2 of 2 points: 2 optimal');
  expect(await succeed('schedule list')).toMatch(/^nightly .* paused .* completed$/m);
  expect((await json('schedule runs nightly')).items).toMatchObject([
    { state: 'completed' },
    { state: 'failed' },
  ]);

  const weights = async (line: string) =>
    rowsOf(await succeed(line)).map((row) => Number(row['weight.AMBR']));
  const local = await weights('sweep frontier.json --local --dataset prices.csv');
  expect(await weights('schedule results nightly')).toEqual([
    expect.closeTo(local[0], 5),
    expect.closeTo(local[1], 5),
  ]);

  await succeed('schedule delete nightly');
  expect(await json('dataset delete prices')).toEqual({ name: 'prices', deleted: true });
});

test('-o /dev/stdout adds to the file that the output is redirected to', async () => {
  const line = 'echo before >log; { "$0" "$1" dataset example -o /dev/stdout; echo after; } >>log';
  await new Child('sh', ['-c', line, process.execPath, CLI], { cwd: folder }).finished;
  expect(read('log')).toMatch(/^before\ndate,AMBR[^]*\nafter\n$/);
});

test('each kind of failure is one line with its own exit code', async () => {
  const closed = createServer();
  await new Promise<void>((resolve) => closed.listen(0, '127.0.0.1', resolve));
  const down = `http://127.0.0.1:${(closed.address() as any).port}`;
  await new Promise((resolve) => closed.close(resolve));

  const cases: [string, object, number, string][] = [
    [
      'submit pow1.json pow1.json --wait',
      { CONEYARD_URL: down },
      4,
      `cannot reach ${down}: nothing is listening there`,
    ],
    [
      'dataset list',
      { CONEYARD_API_KEY: 'wrong' },
      5,
      'the API key is wrong or has been revoked; check CONEYARD_API_KEY',
    ],
    ['sweep budgets.json', { CONEYARD_API_KEY: '' }, 5, 'the server needs an API key'],
    ['cancel 1234', {}, 2, '1234: there is no such job or sweep'],
    ['schedule show ..', {}, 2, '".." is not a name or an id'],
    ['sweep budgets.json -o absent/out.csv', {}, 2, 'absent: no such file or folder'],
    ['sweep frontier.json --local', {}, 2, 'give its CSV file with --dataset'],
  ];
  const runs = await Promise.all(cases.map(([line, env]) => coneyard(line, env)));
  runs.forEach(({ code, stdout, stderr }, k) => {
    const [line, , expectedCode, message] = cases[k];
    expect([code, stdout, stderr.split('\n')], line).toEqual([
      expectedCode,
      '',
      [expect.stringContaining(message), ''],
    ]);
  });
});

test('the help of every command has an example of it, --json and the exit codes', () => {
  const leavesOf = (command: Command): Command[] =>
    command.commands.length > 0 ? command.commands.flatMap(leavesOf) : [command];
  for (const command of createProgram().commands) {
    const name = command.name();
    for (const leaf of leavesOf(command)) {
      let help = '';
      leaf.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
      const words = leaf.name() === name ? name : `${name} ${leaf.name()}`;
      expect(help).toMatch(new RegExp(`--json[^]*Examples?:\\n.*\\n  .*coneyard ${words}\\b[^]*Exit codes:`));
    }
  }
});
