import { gzipSync } from 'node:zlib';
import { exampleFrontier, examplePrices } from '@coneyard/portfolio';
import { expect, onTestFinished, test } from 'vitest';
import { removeFolder, scratchFolder, startUp } from '../support/index.js';
import { POW1_OPTIMUM } from '../support/pow1.js';
import {
  button,
  chart,
  Dashboard,
  download,
  drop,
  field,
  firstCells,
  heading,
  link,
  rows,
  sees,
  soon,
} from './browser.js';
import { INVERSE_BUDGETS, NAMED_POW1, SHORTAGE, solveJob, solveSweep } from './fixtures.js';

const dashboard = new Dashboard();

test("a newcomer's first page has a frontier on it, with no key asked for", async () => {
  const folder = scratchFolder();
  const { up, http } = await startUp(folder, ['--demo', '--workers', '1']);
  onTestFinished(() => up.stop().then(() => removeFolder(folder)));
  const page = await dashboard.open(http.url);
  await sees(chart(page, 'Efficient frontier'), 'Expected return');
  await sees(page.getByRole('list', { name: 'Legend of Weights' }), 'AMBR');
});

test('the overview follows the night without a reload, and names what went wrong', async () => {
  const { page, client } = await dashboard.visit();
  await sees(page, 'Nothing ran');
  await solveJob(client, NAMED_POW1);
  await sees(page, 'Everything finished');

  await solveJob(client, SHORTAGE);
  await solveSweep(client, INVERSE_BUDGETS);
  await client.uploadDataset('old', examplePrices({ lastDate: '2020-01-31' }));
  await client.createSchedule({
    name: 'nightly',
    cron: '@yearly',
    maxLastRowAgeDays: 3,
    sweep: exampleFrontier('old'),
  });
  await client.runSchedule('nightly');
  await sees(page, '3 things need attention');
  expect(await rows(page, 'Needs attention').allTextContents()).toEqual([
    expect.stringMatching(/^Schedule nightlyFailed.*2020-01-31/),
    expect.stringMatching(/^inverseHas gapsOf 5 points, 1 failed\./),
    expect.stringMatching(/^shortageInfeasibleNo solution exists/),
  ]);
});

test('one bad job is found under hundreds of good ones, in the overview and by the filters', async () => {
  const { page, client } = await dashboard.visit();
  await solveJob(client, SHORTAGE, { label: { desk: 'rates' } });
  for (let k = 0; k < 209; k++) await client.submitJob(NAMED_POW1, { name: `good ${k}` });
  await solveJob(client, NAMED_POW1, { name: 'good 209' });
  await page.reload();
  await sees(page, '1 thing needs attention');

  await page.getByRole('navigation').getByRole('link', { name: 'Jobs' }).click();
  await button(page, 'Next').click();
  await soon(async () => (await firstCells(page, 'Jobs'))[0]).toBe('good 184');
  await page.getByLabel('Search by name').fill('GOOD 177');
  await soon(() => firstCells(page, 'Jobs')).toEqual(['good 177']);
  await page.getByLabel('Status').selectOption('Infeasible');
  await sees(page, 'Nothing matches');
  await page.getByLabel('Search by name').fill('');
  await soon(() => firstCells(page, 'Jobs')).toEqual(['shortage']);
  await page.goto('/jobs?label=desk%3Drates');
  await soon(() => firstCells(page, 'Jobs')).toEqual(['shortage']);
});

test('a dropped problem is solved and shown by name, with its convergence and its log', async () => {
  const { page } = await dashboard.visit();
  await drop(page, 'farm.json', JSON.stringify(NAMED_POW1));
  await page.getByLabel('Polish').check();
  await button(page, 'Submit job').click();
  await heading(page, 'farm').waitFor();
  await sees(page, 'The best solution was found');
  await sees(rows(page, 'Values by name').filter({ hasText: 'land' }), /^2\.30541/);
  await sees(chart(page, 'Convergence plot'), /^1e-\d+$/);
  await sees(page.getByRole('log'), /optimal/);

  await page.getByLabel('Name or index').fill('cap');
  await soon(() => firstCells(page, 'Values by name')).toEqual(['capital']);
  const { name, text } = await download(page, 'Result as JSON');
  expect([name, JSON.parse(text).primalObjective]).toEqual([
    'farm result.json',
    expect.closeTo(POW1_OPTIMUM, 6),
  ]);
});

test('a dropped file is known by its content, and a damaged one gets its line', async () => {
  const { page } = await dashboard.visit();
  await drop(page, 'broken.json', '{\n"objective": }');
  await button(page, 'Submit job').click();
  await sees(page.getByRole('alert'), 'Line 2: invalid JSON');
  await page.keyboard.press('Escape');

  await drop(
    page,
    'sweep.json.gz',
    gzipSync(Buffer.from(`\ufeff${JSON.stringify(INVERSE_BUDGETS)}`, 'utf16le')),
  );
  await button(page, 'Submit sweep').click();
  await sees(page, '5 of 5 points');

  await drop(page, '50%41 & co.csv', 'date;A\n01/02/2024;1,5\n02/02/2024;1,6\n03/02/2024;1,7\n');
  await page.getByText('How to read the file').click();
  await page.getByLabel('Dates').selectOption('Day first');
  await button(page, 'Submit dataset').click();
  await heading(page, '50%41 & co').waitFor();
  await sees(rows(page, 'Versions'), '2024-02-01 to 2024-02-03');
});

test('a dropped SDPA file is solved as a semidefinite problem', async () => {
  const { page } = await dashboard.visit();
  // The least x with x I - [[2, 1], [1, 2]] semidefinite is that matrix's largest eigenvalue.
  const entries = ['0 1 1 1 2', '0 1 1 2 1', '0 1 2 2 2', '1 1 1 1 1', '1 1 2 2 1'];
  await drop(page, 'eigenvalue.dat-s', ['1', '1', '2', '1.0', ...entries, ''].join('\n'));
  await button(page, 'Submit job').click();
  await heading(page, 'eigenvalue').waitFor();
  expect(Number(await rows(page, 'Values by name').locator('b').textContent())).toBeCloseTo(3, 6);
});

test('an infeasible job lists the constraints in conflict, and no others', async () => {
  const { page, client } = await dashboard.visit();
  await page.goto(`/jobs/${(await solveJob(client, SHORTAGE)).id}`);
  await soon(async () => (await firstCells(page, 'Conflicting constraints')).sort()).toEqual([
    'demand',
    'plant',
  ]);
  await sees(rows(page, 'Conflicting constraints').filter({ hasText: 'plant' }), 'Upper bound of a variable');
});

test('an unknown job says why, is retried with a higher limit, and is deleted', async () => {
  const { page, client } = await dashboard.visit();
  await page.goto(`/jobs/${(await solveJob(client, NAMED_POW1, { maxIterations: 2 })).id}`);
  await sees(page, 'It reached the iteration limit');
  await sees(page, 'This is not a solution');
  await button(page, 'Retry').click();
  await page.getByLabel('Iteration limit').fill('100');
  await page.keyboard.press('Enter');
  await heading(page, 'Solution').waitFor();

  await button(page, 'Delete').click();
  await button(page.getByRole('dialog'), 'Delete').click();
  await sees(page, 'No jobs yet');
});

test('a problem is edited as JSON and run again, and a request that was not kept says so', async () => {
  const { page, client } = await dashboard.visit();
  await page.goto(`/jobs/${(await solveJob(client, SHORTAGE)).id}`);
  await link(page, 'Edit and run again').click();
  const text = field(page, 'Request as JSON');
  await text.fill((await text.inputValue()).replace('[4, null]', '[40, null]'));
  await button(page, 'Run').click();
  await sees(rows(page, 'Values by name').filter({ hasText: 'plant' }), /^40$/);

  const { id } = await solveSweep(client, INVERSE_BUDGETS);
  await dashboard.stack.sql(`DELETE FROM documents WHERE owner_id = $1 AND kind = 'request'`, [id]);
  await page.goto(`/sweeps/${id}`);
  await link(page, 'Edit and run again').click();
  await sees(page, 'The request was not kept');
});

test('a schedule is run now, paused, and leads to its results', async () => {
  const { page, client } = await dashboard.visit();
  await client.createSchedule({
    name: 'weekdays',
    cron: '0 2 1 1 *',
    timeZone: 'Europe/Oslo',
    job: { problem: NAMED_POW1 },
  });
  await page.goto('/schedules');
  await sees(page, 'At 02:00, on day 1 of the month, only in January (Europe/Oslo)');
  await page.getByRole('link', { name: 'weekdays' }).click();
  await button(page, 'Run now').click();
  await sees(rows(page, 'Runs'), 'Solved');
  await button(page, 'Pause').click();
  await sees(page, 'Not until it is resumed');
  await rows(page, 'Runs').getByRole('link').click();
  await heading(page, 'This run').waitFor();
  await rows(page, 'Side by side').getByRole('link').click();
  await sees(page, 'A run of weekdays');
  await heading(page, 'Solution').waitFor();
});
