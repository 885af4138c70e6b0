import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { findEmbeddedPostgres } from '../../apps/cli/src/embedded/embedded-postgres.js';
import {
  Child,
  type ChildOptions,
  connectToUp,
  removeFolder,
  ROOT,
  scratchFolder,
} from '../support/index.js';
import { POW1_OPTIMUM, pow1 } from '../support/pow1.js';
import { copySources, run, userEnvironment } from './tools.js';

const FIRST_START_MS = 280_000;
const ORDINARY_USER = { uid: 65534, gid: 65534 };
const isRoot = process.getuid?.() === 0;

const folder = scratchFolder();
const clone = join(folder, 'clone');
beforeAll(async () => {
  await copySources(clone);
  const git =
    'git init -q && git add -A && git -c user.name=test -c user.email=test@example.org commit -qm test';
  await run('sh', ['-c', git], { cwd: clone });
});
afterAll(() => removeFolder(folder));

/** Starts the demo as a terminal would, in a process group of its own, and ends it with Ctrl-C. */
async function expectDemo([program, ...args]: string[], dataDir: string, options: ChildOptions) {
  const env = userEnvironment();
  const up = new Child(program, [...args, '--port', '0'], { ...options, env, detached: true });
  const pressCtrlC = () => {
    if (up.isRunning) process.kill(-up.pid, 'SIGINT');
    return up.finished;
  };
  onTestFinished(async () => void (await pressCtrlC()));
  const http = await connectToUp(up, FIRST_START_MS);
  expect(up.stdout).toContain('optimal: 1.8073407 at x = (0.0639, 0.7834, 2.3054)');
  expect((await http.get('/docs')).status).toBe(200);
  expect(findEmbeddedPostgres(dataDir)).toBeDefined();
  await pressCtrlC();
  expect(findEmbeddedPostgres(dataDir)).toBeUndefined();
  return up;
}

async function installInto(name: string, ...args: string[]): Promise<string> {
  const project = join(folder, name);
  mkdirSync(project);
  await run('npm', ['install', '--prefix', project, '--no-audit', '--no-fund', ...args], { cwd: project });
  return project;
}

async function expectWorkingPackage(cwd: string) {
  await expectDemo([join(cwd, 'node_modules/.bin/coneyard'), 'up', '--demo'], join(cwd, '.coneyard'), {
    cwd,
  });

  const program = `import { type Problem, Task, solve } from 'coneyard';
    const problem: Problem = ${JSON.stringify(pow1)};
    const task: Task = new Task();
    task.appendVars(1);
    const objective: number | null = solve(problem).primalObjective;
    console.log(objective);
    // @ts-expect-error The types are real, not \`any\`.
    export const misuse = () => task.appendVars('one');`;
  writeFileSync(join(cwd, 'use.mts'), program);
  const compiler = join(ROOT, 'node_modules/typescript/bin/tsc');
  await run(process.execPath, [compiler, '--strict', '--module', 'nodenext', 'use.mts'], { cwd });
  expect(Number(await run(process.execPath, ['use.mjs'], { cwd }))).toBeCloseTo(POW1_OPTIMUM, 6);
}

test('npm start works on a fresh clone, briefly, and changes no tracked file', async () => {
  const up = await expectDemo(['npm', 'start', '--'], join(clone, '.coneyard'), { cwd: clone });
  expect(up.output.trim().split('\n').length).toBeLessThan(20);
  expect(await run('git', ['status', '--porcelain'], { cwd: clone })).toBe('');
});

test('a change to any kind of source reaches the build, and so does taking it back', async () => {
  const build = async () => {
    await run('npm', ['run', 'build'], { cwd: clone });
    return run('sh', ['-c', 'find dist -type f | sort | xargs cat | cksum'], { cwd: clone });
  };
  const original = await build();
  const edits: [file: string, edit: (text: string) => string][] = [
    ['apps/cli/src/embedded/cluster.ts', (text) => text.replace('postgres-draft-', 'postgres-sketch-')],
    ['prisma/schema.prisma', (text) => `${text}\nmodel Extra {\n  id Int @id\n}\n`],
    ['package.json', (text) => text.replace('Self-hosted', 'Self-run')],
  ];
  for (const [file, edit] of edits) {
    const text = readFileSync(join(clone, file), 'utf8');
    writeFileSync(join(clone, file), edit(text));
    const changed = await build().finally(() => writeFileSync(join(clone, file), text));
    expect(changed, file).not.toBe(original);
  }
  expect(await build()).toBe(original);
});

describe('the tarball, installed with install scripts off', () => {
  let project: string;
  let files: string[];
  beforeAll(async () => {
    const [packed] = JSON.parse(
      await run('npm', ['pack', '--json', '--pack-destination', folder], { cwd: clone }),
    );
    files = packed.files.map(({ path }: any) => path);
    project = await installInto('from-tarball', '--ignore-scripts', join(folder, packed.filename));
  });

  test('holds the licence and the build, and no sources', () => {
    expect(files).toEqual(expect.arrayContaining(['LICENSE', 'dist/cli.js', 'dist/index.d.ts']));
    expect(files.filter((file) => /^(apps|libs|test)\//.test(file))).toEqual([]);
  });

  test.runIf(isRoot)('runs for a user who cannot write to the installation', async () => {
    const home = join(folder, 'home');
    await run('sh', ['-c', `chmod 755 . && mkdir home && chown ${ORDINARY_USER.uid} home`], { cwd: folder });
    const command = [join(project, 'node_modules/.bin/coneyard'), 'up', '--demo'];
    try {
      await expectDemo(command, join(home, '.coneyard'), { ...ORDINARY_USER, cwd: home });
    } finally {
      await run('chmod', ['700', folder]);
    }
  });

  test('solves POW1 as a service and as a typed library, below a private folder', () =>
    expectWorkingPackage(project));
});

test('an install from a git URL solves POW1 as a service and as a typed library', async () => {
  const project = await installInto('from-git', `git+file://${clone}`);
  expect(existsSync(join(project, 'node_modules/nx'))).toBe(false);
  await expectWorkingPackage(project);
});
