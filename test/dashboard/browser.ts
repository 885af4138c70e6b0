import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { Client } from '@coneyard/client';
import axe from 'axe-core';
import { chromium, type Browser, type BrowserContextOptions, type Locator, type Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { startStack, type Stack } from '../support/index.js';

const PATIENCE_MS = 60_000;

function findChromium(): string {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)));
  const found = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (!found) throw new Error('Chromium is not on the PATH; install it, or name it in CHROMIUM');
  return found;
}

/** A browser and a deployment that needs keys, for the tests of one file. */
export class Dashboard {
  stack!: Stack;
  private browser!: Browser;
  private projects = 0;

  constructor(env: Record<string, string> = {}) {
    beforeAll(async () => {
      this.browser = await chromium.launch({
        executablePath: findChromium(),
        args: ['--disable-gpu', '--disable-quic'],
      });
      this.stack = await startStack({ env: { CONEYARD_AUTH: 'keys', ...env } });
    });
    afterAll(async () => {
      await this.browser?.close();
      await this.stack?.stop();
    });
  }

  /** A page that fails the test if a script throws, a dialog opens, or anything is asked of another site. */
  async open(url: string, options?: BrowserContextOptions): Promise<Page> {
    const { origin } = new URL(url);
    const context = await this.browser.newContext({
      baseURL: origin,
      locale: 'en-GB',
      viewport: { width: 1280, height: 900 },
      ...options,
    });
    context.setDefaultTimeout(PATIENCE_MS);
    const faults: string[] = [];
    await context.route(
      (address) => address.origin !== origin,
      (route) => {
        faults.push(`asked for ${route.request().url()}`);
        return route.abort();
      },
    );
    const page = await context.newPage();
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('dialog', (dialog) => faults.push(`a dialog said ${dialog.message()}`));
    page.on('console', (message) => {
      // The browser logs every refusal, and some are what a test is about.
      if (message.type() === 'error' && !message.text().startsWith('Failed to load resource'))
        faults.push(message.text());
    });
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    return page;
  }

  async createKey(project: string, ...flags: string[]): Promise<{ id: string; key: string }> {
    return JSON.parse((await this.stack.cli(['key', 'create', project, '--json', ...flags])).stdout);
  }

  /** A new, empty project, with a page that is signed in to it. */
  async visit(options?: BrowserContextOptions) {
    const project = `desk-${++this.projects}`;
    const { key, id: keyId } = await this.createKey(project);
    const { url } = this.stack.http;
    const page = await this.open(url, options);
    await signIn(page, key);
    await heading(page, 'Overview').waitFor();
    return { page, project, keyId, client: new Client({ url, apiKey: key }) };
  }
}

export async function signIn(page: Page, key: string): Promise<void> {
  await page.getByLabel('API key').fill(key);
  await page.keyboard.press('Enter');
}

export const heading = (page: Page, name: string) => page.getByRole('heading', { name, exact: true });
export const button = (within: Page | Locator, name: string) =>
  within.getByRole('button', { name, exact: true });
export const link = (page: Page, name: string) => page.getByRole('link', { name, exact: true });
/** Not the list of options or the group that shares its label. */
export const field = (within: Page | Locator, label: string) =>
  within.getByLabel(label, { exact: true }).and(within.locator('input, select, textarea'));
export const chart = (page: Page, name: string) => page.getByRole('img', { name, exact: true });
export const rows = (page: Page, name: string) =>
  page.getByRole('table', { name, exact: true }).locator('tbody tr');

export function sees(within: Page | Locator, text: string | RegExp): Promise<void> {
  return within.getByText(text).first().waitFor();
}

/** An assertion on a value that the page will come to have. */
export function soon<Value>(read: () => Promise<Value>, message?: string) {
  return expect.poll(read, { timeout: PATIENCE_MS, message });
}

export function firstCells(page: Page, table: string): Promise<string[]> {
  return rows(page, table).locator('td:first-child').allTextContents();
}

export function cells(page: Page, table: string): Promise<string[][]> {
  return rows(page, table).evaluateAll((rows) =>
    rows.map((row) => [...row.children].map((cell) => cell.textContent!)),
  );
}

/** What would need scrolling sideways to be read, or has lost some of its text. */
function findClipped(): string[] {
  const parts = document.querySelectorAll('html, .rows, .mantine-Badge-label, .mantine-Button-label');
  return [...parts]
    .filter((part) => part.scrollWidth > part.clientWidth + 1)
    .map((part) => part.outerHTML.slice(0, 120));
}

/** The page as it stands passes axe's WCAG AA rules, and fits a phone. */
export async function checkAccess(page: Page): Promise<void> {
  const size = page.viewportSize()!;
  await soon(() => page.getByLabel('Loading').count()).toBe(0);
  await page.evaluate(() =>
    Promise.all(
      document
        .getAnimations()
        .filter((animation) => animation instanceof CSSTransition)
        .map(({ finished }) => finished.catch(() => {})),
    ),
  );
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>(
    `axe.run({ runOnly: ['wcag2a', 'wcag2aa', 'wcag21aa'] })`,
  );
  const faults = violations.flatMap(({ nodes }) =>
    nodes.map(({ html, failureSummary }) => `${failureSummary} ${html}`),
  );
  expect.soft(faults, page.url()).toEqual([]);
  await page.setViewportSize({ width: 390, height: 800 });
  await soon(() => page.evaluate(findClipped), page.url()).toEqual([]);
  await page.setViewportSize(size);
}

/** Drags a file in from outside the window, with any `others` by name, and lets go. */
export async function drop(
  page: Page,
  name: string,
  content: string | Buffer,
  others: Record<string, string> = {},
): Promise<void> {
  const dataTransfer = await page.evaluateHandle(
    (files) => {
      const transfer = new DataTransfer();
      for (const { name, bytes } of files) transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    Object.entries({ [name]: content, ...others }).map(([name, text]) => ({
      name,
      bytes: [...Buffer.from(text)],
    })),
  );
  await page.dispatchEvent('main', 'dragenter', { dataTransfer });
  await page.getByText('Drop to submit').dispatchEvent('drop', { dataTransfer });
  await sees(page.getByRole('dialog'), name);
}

export async function download(page: Page, item: string): Promise<{ name: string; text: string }> {
  await button(page, 'Download').click();
  return saved(page, page.getByRole('menuitem', { name: item, exact: true }));
}

/** The file that a click on `control` saves. */
export async function saved(page: Page, control: Locator): Promise<{ name: string; text: string }> {
  const [file] = await Promise.all([page.waitForEvent('download'), control.click()]);
  return {
    name: file.suggestedFilename(),
    text: Buffer.concat(await (await file.createReadStream()).toArray()).toString(),
  };
}

/** Moves the mouse to the middle of a shape in a chart, which may lie under others. */
export async function pointAt(page: Page, shape: Locator): Promise<[number, number]> {
  await shape.scrollIntoViewIfNeeded();
  const { x, y, width, height } = (await shape.boundingBox())!;
  await page.mouse.move(x + width / 2, y + height / 2);
  return [x + width / 2, y + height / 2];
}
