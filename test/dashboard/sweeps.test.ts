import { exampleFrontier, examplePrices } from '@coneyard/portfolio';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import {
  button,
  chart,
  Dashboard,
  download,
  firstCells,
  heading,
  pointAt,
  rows,
  sees,
  soon,
} from './browser.js';
import { INVERSE_BUDGETS, POW1_GRID, solveSweep } from './fixtures.js';

const dashboard = new Dashboard();

const INFEASIBLE_MARK = 'path[fill="#fd7e14"]';
const FAILED_MARK = 'path[fill="#fa5252"]';
const CELL = 'path[fill^="rgb("]';
/** The legend shows one more of each mark. */
const IN_LEGEND = 1;

test('a line plot marks its unsolved points, and a click opens one with its reason', async () => {
  const { page, client } = await dashboard.visit();
  await page.goto(`/sweeps/${(await solveSweep(client, INVERSE_BUDGETS)).id}`);
  const plot = chart(page, 'Line plot');
  await soon(() => plot.locator(`${INFEASIBLE_MARK}, ${FAILED_MARK}`).count()).toBe(2 * (1 + IN_LEGEND));
  const [x, y] = await pointAt(page, plot.locator(FAILED_MARK).last());
  await page.mouse.click(x, y);
  await heading(page, 'Point 1').waitFor();
  await sees(page.getByRole('status'), /finite|zero/);
  await page.goBack();
  await heading(page, 'inverse').waitFor();
});

test('a heat map has a cell or a mark for each point, a click opens it, and the CSV has them all', async () => {
  const { page, client } = await dashboard.visit();
  await page.goto(`/sweeps/${(await solveSweep(client, POW1_GRID)).id}`);
  const map = chart(page, 'Heat map');
  await soon(() => map.locator(INFEASIBLE_MARK).count()).toBe(8 + IN_LEGEND);
  await page.getByLabel('Points to show').selectOption('Not optimal');
  await soon(() => firstCells(page, 'Points')).toEqual(
    [0, 1, 9, 10, 18, 19, 27, 28].map((index) => `Point ${index}`),
  );
  const { name, text } = await download(page, 'CSV');
  expect([name, parse(text, { columns: true }).length]).toEqual([`${POW1_GRID.name}.csv`, 36]);

  const cells = map.locator(`${CELL}[stroke="#ffffff"]`);
  expect(await cells.count()).toBe(28);
  const place = await pointAt(page, cells.last());
  await sees(map, /Point35exponent0\.9budget3\.25Objective/);
  await page.mouse.click(...place);
  await heading(page, 'Point 35').waitFor();
  await soon(() => rows(page, 'Values by name').count()).toBe(5);
});

test('a third parameter gets a slider, which the keyboard moves', async () => {
  const { page, client } = await dashboard.visit();
  const problem = { ...POW1_GRID.problem, objective: { ...POW1_GRID.problem.objective, constant: 'bonus' } };
  const grid = { bonus: [0, 1000], exponent: [0.2, 0.5], budget: [2, 3] };
  await page.goto(`/sweeps/${(await solveSweep(client, { problem, grid })).id}`);
  await sees(chart(page, 'Heat map'), /^1\.\d+$/);
  await page.getByRole('slider', { name: 'bonus' }).press('ArrowRight');
  await sees(page, 'bonus = 1000');
  await sees(chart(page, 'Heat map'), /^100\d$/);
});

test('a list of points off any grid is plotted too', async () => {
  const { page, client } = await dashboard.visit();
  const points = [
    { exponent: 0.2, budget: 2 },
    { exponent: 0.7, budget: -1 },
    { exponent: 0.4, budget: 3 },
  ];
  await page.goto(`/sweeps/${(await solveSweep(client, { problem: POW1_GRID.problem, points })).id}`);
  await soon(() => chart(page, 'Heat map').locator(INFEASIBLE_MARK).count()).toBe(1 + IN_LEGEND);
});

test('a portfolio sweep shows its frontier and weights, and a click opens the portfolio', async () => {
  const { page, client } = await dashboard.visit();
  await client.uploadDataset('prices', examplePrices());
  const { id } = await solveSweep(client, { ...exampleFrontier('prices'), grid: { aversion: [0.5, 2, 8] } });
  await page.goto(`/sweeps/${id}`);
  await sees(page.getByRole('list', { name: 'Legend of Weights' }), 'JETY');
  const dots = chart(page, 'Efficient frontier').locator('path[fill="#4263eb"]');
  await soon(() => dots.count()).toBe(3);
  // The least risk is at the greatest aversion.
  await page.mouse.click(...(await pointAt(page, dots.first())));
  await heading(page, 'Point 2').waitFor();
  const { weights } = (await client.getPointSolution(id, 2)).portfolio!;
  await sees(rows(page, 'Weights').filter({ hasText: 'JETY' }), `${(100 * weights.JETY).toFixed(2)}%`);
});

test('a sweep of a million points is watched, cancelled and retried from small answers', async () => {
  const { page, client } = await dashboard.visit();
  const grid = { exponent: { from: 0.1, to: 0.9, count: 1000 }, budget: { from: -1, to: 3, count: 1000 } };
  const { id } = await client.submitSweep({ problem: POW1_GRID.problem, grid });
  const sizes: Promise<number>[] = [];
  page.on('requestfinished', (request) =>
    sizes.push(
      request.sizes().then(
        ({ responseBodySize }) => responseBodySize,
        () => 0,
      ),
    ),
  );
  await page.goto(`/sweeps/${id}`);
  await sees(page, /About .* left/);
  await sees(page, 'An even sample');
  await sees(chart(page, 'Heat map'), 'Infeasible');

  await button(page, 'Cancel').click();
  await button(page, 'Retry').click();
  await button(page.getByRole('dialog'), 'Retry').click();
  await button(page, 'Cancel').click();
  await button(page, 'Retry').waitFor();
  expect((await client.getSweep(id)).state).toBe('cancelled');

  await page.getByLabel('Index of a point').fill('999999');
  await page.keyboard.press('Enter');
  await sees(page, 'The sweep ended before it was reached');
  expect(Math.max(...(await Promise.all(sizes)))).toBeLessThan(1e6);
});
