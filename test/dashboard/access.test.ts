import { exampleFrontier, examplePrices } from '@coneyard/portfolio';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { twoAssets } from '../support/problems.js';
import {
  button,
  chart,
  checkAccess,
  Dashboard,
  heading,
  link,
  pointAt,
  rows,
  sees,
  signIn,
  soon,
} from './browser.js';
import { INVERSE_BUDGETS, NAMED_POW1, POW1_GRID, SHORTAGE, solveJob, solveSweep } from './fixtures.js';

const dashboard = new Dashboard();

async function tabTo(page: Page, text: string): Promise<void> {
  for (let presses = 0; presses < 30; presses++) {
    await page.keyboard.press('Tab');
    if (await page.evaluate((text) => document.activeElement?.textContent === text, text)) return;
  }
  throw new Error(`the Tab key does not reach "${text}"`);
}

test('a key shows its own project, only as far as it may, and only while it is valid', async () => {
  const { page, client, project } = await dashboard.visit();
  const { id } = await solveJob(client, NAMED_POW1);
  await page.goto(`/jobs/${id}`);
  await button(page, 'Delete').waitFor();
  await button(page, 'Sign out').click();
  await signIn(page, 'wrong');
  await sees(page.getByRole('alert'), 'The API key is wrong');
  expect(await page.evaluate(() => sessionStorage.length)).toBe(0);

  await signIn(page, (await dashboard.createKey('strangers')).key);
  await sees(page, 'There is no such job');
  await button(page, 'Sign out').click();

  const reader = await dashboard.createKey(project, '--read-only');
  await signIn(page, reader.key);
  await heading(page, 'Solution').waitFor();
  expect(
    await button(page, 'Delete').or(button(page, 'Submit')).or(link(page, 'Edit and run again')).count(),
  ).toBe(0);
  await dashboard.stack.cli(['key', 'revoke', reader.id]);
  await sees(page, 'The key that you signed in with no longer works');
});

test("users' names, labels and tickers stay text", async () => {
  const { page, client } = await dashboard.visit();
  const markup = '<img src=x class=planted onerror=alert(1)>{a|b}';
  const portfolio: any = twoAssets({ type: 'utility', riskAversion: 'aversion' });
  portfolio.data.assets = [markup, '</svg><b class=planted>'];
  const particulars = { name: markup, label: { '<i>': markup } };
  const job = await solveJob(
    client,
    { ...SHORTAGE, variables: { ...SHORTAGE.variables, names: [markup, 'stock'] } },
    particulars,
  );
  const sweep = await solveSweep(client, { portfolio, grid: { aversion: [2, 4, 8] } }, particulars);
  await client.uploadDataset(markup, examplePrices({ days: 5 }).replace('AMBR', markup));
  await client.createSchedule({ name: markup, cron: '@yearly', job: { problem: NAMED_POW1 } });

  for (const path of [
    '/',
    '/jobs',
    `/jobs/${job.id}`,
    '/sweeps',
    '/datasets',
    '/schedules',
    `/sweeps/${sweep.id}/points/0`,
    `/compare?before=sweeps/${sweep.id}&after=sweeps/${sweep.id}`,
    `/sweeps/${sweep.id}`,
  ]) {
    await page.goto(path);
    await sees(page, markup);
    await soon(() => page.getByLabel('Loading').count()).toBe(0);
    expect(await page.locator('.planted').count(), path).toBe(0);
  }
  const weights = chart(page, 'Weights along the frontier');
  await sees(page.getByRole('list', { name: 'Legend of Weights' }), /^<img/);
  await sees(chart(page, 'Efficient frontier'), markup);
  await pointAt(page, weights);
  await sees(weights.locator('.chart-tip'), markup);
  expect(await page.locator('.planted').count()).toBe(0);
});

test('the keyboard alone leads to a point, submits a file and changes the colours', async () => {
  const { page, client } = await dashboard.visit({ colorScheme: 'dark' });
  await solveSweep(client, INVERSE_BUDGETS);
  for (const [link, title] of [
    ['Sweeps', 'Sweeps'],
    ['inverse', 'inverse'],
    ['Point 3', 'Point 3'],
  ]) {
    await page.getByRole('link', { name: link, exact: true }).waitFor();
    await tabTo(page, link);
    await page.keyboard.press('Enter');
    await heading(page, title).waitFor();
  }

  // Playwright intercepts the chooser only some time after it is asked to, and a key press does not wait for that.
  const chooserOpened = page.waitForEvent('filechooser');
  await tabTo(page, 'Submit');
  await page.keyboard.press('Enter');
  await soon(() => button(page, 'Choose a file').evaluate((zone) => zone === document.activeElement)).toBe(
    true,
  );
  const [chooser] = await Promise.all([chooserOpened, page.keyboard.press('Enter')]);
  await chooser.setFiles({
    name: 'typed.json',
    mimeType: 'application/json',
    buffer: Buffer.from(JSON.stringify(NAMED_POW1)),
  });
  await button(page, 'Submit job').waitFor();
  await page.keyboard.press('Enter');
  await heading(page, 'typed').waitFor();

  const scheme = () => page.evaluate(() => getComputedStyle(document.documentElement).colorScheme);
  expect(await scheme()).toBe('dark');
  await button(page, 'Switch to light').press('Enter');
  await page.reload();
  await soon(scheme).toBe('light');
});

test.for(['light', 'dark'] as const)(
  "every page passes axe's WCAG AA rules in %s, and fits a phone",
  async (colorScheme) => {
    const { page, client } = await dashboard.visit({ colorScheme, reducedMotion: 'reduce' });
    await client.uploadDataset('prices', examplePrices());
    const schedule = await client.createSchedule({
      name: 'nightly',
      cron: '@yearly',
      sweep: exampleFrontier('prices'),
    });
    const frontier = await client.waitForSweep((await client.runSchedule('nightly')).sweepId!);
    const jobs = await Promise.all([NAMED_POW1, SHORTAGE].map((problem) => solveJob(client, problem)));
    const sweeps = await Promise.all([POW1_GRID, INVERSE_BUDGETS].map((sweep) => solveSweep(client, sweep)));
    const paths = [
      ...[
        '/',
        '/jobs',
        '/sweeps',
        '/schedules',
        '/datasets',
        '/workers',
        '/nowhere',
        '/new',
        `/compare?before=sweeps/${frontier.id}&after=sweeps/${frontier.id}`,
        '/datasets/show?name=prices',
      ],
      ...[`/schedules/${schedule.id}`, `/schedules/${schedule.id}/edit`, `/sweeps/${frontier.id}/points/7`],
      ...jobs.map(({ id }) => `/jobs/${id}`),
      ...[frontier, ...sweeps].map(({ id }) => `/sweeps/${id}`),
    ];
    for (const path of paths) {
      await page.goto(path);
      await page.getByRole('heading', { level: 1 }).waitFor();
      await checkAccess(page);
    }
  },
);

test('an empty project says what to do, and a missing worker or server is announced until it is back', async () => {
  const { page, client } = await dashboard.visit();
  for (const [section, command] of [
    ['jobs', 'submit'],
    ['sweeps', 'sweep'],
    ['schedules', 'schedule create'],
    ['datasets', 'dataset upload'],
  ]) {
    await page.goto(`/${section}`);
    await sees(page, `No ${section} yet`);
    await sees(page, `coneyard ${command}`);
  }
  await page.goto('/workers');
  await sees(rows(page, 'Workers'), '0 of 1');
  const { stack } = dashboard;
  await stack.workers[0].stop();
  await sees(page, 'No worker is running');

  await page.goto(`/jobs/${(await client.submitJob(NAMED_POW1)).id}`);
  await sees(page.getByRole('alert'), 'No worker is running');
  await stack.api.stop('SIGKILL');
  await sees(page, 'The server is not answering');
  await sees(page, 'Waiting for a worker');
  await Promise.all([stack.startApi({ CONEYARD_PORT: new URL(stack.http.url).port }), stack.startWorker()]);
  await heading(page, 'Solution').waitFor();
  await soon(() => page.getByRole('alert').count()).toBe(0);
});
