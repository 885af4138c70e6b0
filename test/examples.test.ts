import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Child, ROOT } from './support/index.js';

async function outputOf(args: string[], input?: string): Promise<string> {
  const { code, stdout, stderr } = await new Child(process.execPath, args, { cwd: ROOT, input }).finished;
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout;
}

const page = readFileSync(join(ROOT, 'docs/modelling.md'), 'utf8');
const programs = page.split(/^## /m).flatMap((section) =>
  [...section.matchAll(/```js\n(.*?)```\n(?:\n```text\n(.*?)```)?/gs)].map(([, code, output]) => ({
    heading: section.split('\n')[0],
    code,
    output,
  })),
);

test.each(programs)(
  'the modelling page shows what its program prints: $heading',
  async ({ code, output }) => {
    expect(await outputOf(['--input-type=module'], code)).toBe(output);
  },
);

const EXPECTED: Record<string, string> = {
  'geometric-mean.js': '4.000 x 4.000 x 2.000, volume 32.000',
  'market-impact.js': 'impact 0.03: weights 0.342, 0.176, 0.482',
  // The least-squares line.
  'p-norm-regression.js': 'p = 2: y = 2.343 x + 2.143, norm 10.860',
  'pow1-task.js': 'objective = 1.8073407\nx = (0.0639, 0.7834, 2.3054)',
};

test.each(readdirSync(join(ROOT, 'examples')).filter((name) => name.endsWith('.js')))(
  'examples/%s gives its answer',
  async (name) => {
    expect(EXPECTED).toHaveProperty([name]);
    expect(await outputOf([join('examples', name)])).toContain(EXPECTED[name]);
  },
);
