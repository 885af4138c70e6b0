import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { examplePrices } from '@coneyard/portfolio';
import { parse } from 'csv-parse/sync';
import { expect, onTestFinished, test } from 'vitest';
import {
  button,
  cells,
  chart,
  checkAccess,
  Dashboard,
  drop,
  field,
  heading,
  link,
  rows,
  saved,
  sees,
  soon,
} from './browser.js';

const dashboard = new Dashboard({ CONEYARD_WEBHOOK_ALLOW: 'loopback' });

async function startReceiver(): Promise<{ url: string; received: any[] }> {
  const received: any[] = [];
  const server = createServer(async (request, response) => {
    received.push(await json(request));
    response.end();
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/hook`, received };
}

const percent = (share: number) => `${(100 * share).toFixed(2)}%`;

test('from a price file to a nightly schedule without JSON, and through a good night and a bad one', async () => {
  const { page, client } = await dashboard.visit({ timezoneId: 'Europe/Oslo', reducedMotion: 'reduce' });
  const receiver = await startReceiver();
  const [header, ...days] = examplePrices().trim().split('\n');
  const dateOf = (day: string) => day.slice(0, 10);

  await sees(page, 'From a price file to a nightly portfolio');
  await drop(page, 'prices.csv', [header, ...days.slice(0, -1)].join('\n'));
  await checkAccess(page);
  await button(page, 'Submit dataset').click();
  await sees(chart(page, 'Preview of the dataset'), 'Value of 100');
  await link(page, 'Build a portfolio').click();

  // The holdings are dropped on the form, which keeps what was entered before.
  await page.getByRole('radio', { name: /^Least risk/ }).click();
  await field(page, 'Target return').fill('10');
  await field(page, 'Maximum weight').fill('40');
  await field(page, 'Trading cost').fill('0,1');
  await drop(page, 'book.csv', 'Ticker,Shares\nAMBR,1000\nJETY,3000\n');
  await button(page, 'Submit dataset').click();
  await sees(page, 'book.csv has been submitted');
  await soon(() => field(page, 'Accounts').textContent()).toContain('book');
  await field(page, 'Holdings').selectOption('From a dataset');
  await field(page, 'Holdings are in').selectOption('Shares');
  await field(page, 'Name').fill('Growth');
  await checkAccess(page);
  await button(page, 'Run').click();
  await sees(rows(page, 'Weights').filter({ hasText: 'AMBR' }), /^Sell \d+$/);
  const [job] = (await client.listJobs()).items;
  expect((await client.getJobRequest(job.id)).portfolio).toEqual({
    data: { dataset: 'prices', estimator: 'ledoit_wolf', periodsPerYear: 252 },
    objective: { type: 'min_risk', targetReturn: 0.1 },
    limits: { maxWeight: 0.4 },
    costs: { linear: 0.001 },
    holdings: { dataset: 'book', column: 'Shares' },
    holdingsUnit: 'shares',
  });

  await link(page, 'Schedule it').click();
  // Half a day away, so that the clock starts no run of its own.
  const hour = (new Date().getUTCHours() + 12) % 24;
  const time = `${String(hour).padStart(2, '0')}:30`;
  await field(page, 'Time of day').fill(time);
  await sees(page.getByLabel('Next due times'), `At ${time}, Monday through Friday`);
  await sees(page.getByLabel('Next due times'), new RegExp(`^(Mon|Tue|Wed|Thu|Fri) .*${time}`));
  await field(page, 'Webhook address').fill(receiver.url);
  await checkAccess(page);
  await button(page, 'Create and run now').click();
  await sees(rows(page, 'Runs'), 'Solved');
  expect(await client.getSchedule('Growth')).toMatchObject({
    cron: `30 ${hour} * * 1-5`,
    timeZone: 'Europe/Oslo',
    maxLastRowAgeDays: 5,
  });
  const first = await client.getLatestRun('Growth');

  // The second night: one more row, in which BYTE jumps.
  const today = days.at(-1)!.split(',');
  today[2] = (1.25 * Number(today[2])).toFixed(2);
  await drop(page, 'today.csv', `${header}\n${today}\n`);
  await field(page, 'Goes into').selectOption('prices');
  await button(page, 'Submit dataset').click();
  await sees(rows(page, 'Versions').first(), `${dateOf(days[0])} to ${today[0]}`);
  await page.goBack();
  await button(page, 'Run now').click();
  await soon(() => cells(page, 'Side by side')).toEqual(
    expect.arrayContaining([
      ['Outcome', 'Solved', 'Solved', ''],
      ['Dataset “prices”', 'Version 1', 'Version 2', ''],
      ['Dataset “book”', 'Version 1', 'Version 1', ''],
      ['Data up to', dateOf(days.at(-2)!), today[0], ''],
    ]),
  );
  const second = await client.getLatestRun('Growth');
  const [before, after] = await Promise.all(
    [first, second].map(async ({ jobId }) => (await client.getJobSolution(jobId!)).portfolio!),
  );
  const change = (ticker: string) => Math.abs(after.weights[ticker] - before.weights[ticker]);
  const [mover] = Object.keys(after.weights).sort((a, b) => change(b) - change(a));
  expect((await cells(page, 'Changes of weight'))[0].slice(0, 3)).toEqual([
    mover,
    percent(before.weights[mover]),
    percent(after.weights[mover]),
  ]);
  const list: any[] = parse((await saved(page, button(page, 'Download trades'))).text, { columns: true });
  expect(Object.fromEntries(list.map(({ ticker, trade }) => [ticker, Number(trade)]))).toEqual(
    Object.fromEntries(Object.entries(after.trades!).filter(([, shares]) => shares !== 0)),
  );
  expect(list.find(({ ticker }) => ticker === 'AMBR')).toMatchObject({ side: 'sell', unit: 'shares' });
  await soon(() => rows(page, 'Notifications').filter({ hasText: 'Delivered' }).count()).toBe(2);
  await checkAccess(page);

  // A target that cannot be met makes a night that looks bad everywhere.
  await link(page, 'Edit').click();
  await field(page, 'Target return').fill('30');
  await button(page, 'Save and run now').click();
  await sees(page.getByRole('alert'), /30%.*40%.*the most is \d/);
  await sees(rows(page, 'Runs').first(), 'Unsolved');
  await soon(async () => receiver.received.map(({ outcome }) => outcome)).toEqual([
    'solved',
    'solved',
    'unsolved',
  ]);
  await rows(page, 'Runs').first().getByRole('link').click();
  await heading(page, 'This run, beside the one before').waitFor();
  await checkAccess(page);
  await client.runSchedule('Growth');
  await link(page, '← Growth').click();
  await heading(page, 'The latest run, beside the last with an answer').waitFor();
  await link(page, 'Overview').click();
  await sees(rows(page, 'Needs attention').filter({ hasText: 'Schedule Growth' }), /30%.*the most is \d/);
});

test("a schedule's form shows what is stored, refuses beside the field, and can empty a guard", async () => {
  const { page, client } = await dashboard.visit();
  await client.uploadDataset('prices', examplePrices({ days: 30 }));
  const job = {
    portfolio: { data: { dataset: 'prices' }, objective: { type: 'min_risk' } },
    labels: { desk: 'rates' },
  };
  await client.createSchedule({ name: 'taken', cron: '@yearly', job });
  const { id } = await client.createSchedule({
    name: 'weekly',
    cron: '15 6 * * 1,4',
    timeZone: 'Asia/Tokyo',
    maxDatasetAgeHours: 12,
    job,
  });
  await page.goto(`/schedules/${id}/edit`);
  await sees(page, 'At 06:15, only on Monday and Thursday');
  await field(page, 'Thu').uncheck();
  await field(page, 'Fail if an upload is older than').fill('');
  await field(page, 'Name').fill('a/b');
  await button(page, 'Save').click();
  await soon(() => field(page, 'Name').getAttribute('aria-invalid')).toBe('true');
  await sees(page, 'Cannot hold a slash');
  await field(page, 'Name').fill('weekly');
  await button(page, 'Save').click();
  await heading(page, 'weekly').waitFor();
  expect(await client.getSchedule(id)).toMatchObject({
    cron: '15 6 * * 1',
    timeZone: 'Asia/Tokyo',
    maxDatasetAgeHours: null,
  });
  expect(await client.getScheduleDefinition(id)).toEqual({ job });
});
