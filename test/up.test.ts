import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { findEmbeddedPostgres } from '../apps/cli/src/embedded/embedded-postgres.js';
import {
  createDatabase,
  hasRedis,
  query,
  removeFolder,
  runCli,
  scratchFolder,
  startCli,
  startRedis,
  startUp,
} from './support/index.js';
import { pow1, POW1_OPTIMUM } from './support/pow1.js';

const folder = scratchFolder();
const dataDir = join(folder, 'data');
afterAll(() => removeFolder(folder));

async function start(...parameters: Parameters<typeof startUp>) {
  const running = await startUp(...parameters);
  onTestFinished(async () => void (await running.up.stop()));
  return running;
}

test('the demo solves POW1, Ctrl-C stops everything, and the results are there at the next start', async () => {
  const first = await start(dataDir, ['--demo', '--workers', '1']);
  expect(first.up.stdout).toContain('optimal: 1.8073407 at x = (0.0639, 0.7834, 2.3054)');
  const [job] = (await first.http.read('/v1/jobs')).items;
  const solution = await first.http.read(`/v1/jobs/${job.id}/solution`);

  const second = await runCli(['up', '--port', '0', '--data-dir', dataDir]);
  expect(second.code).toBe(1);
  expect(second.stderr).toMatch(/^coneyard: .* is in use by another "coneyard up".*\n$/);

  expect(await first.up.stop('SIGINT')).toMatchObject({ code: 0, stderr: '' });
  expect(first.up.logs).toEqual([]);
  expect(findEmbeddedPostgres(dataDir)).toBeUndefined();

  const { http } = await start(dataDir, ['--demo', '--workers', '2']);
  expect(await http.read(`/v1/jobs/${job.id}/solution`)).toEqual(solution);
  expect((await http.read('/v1/workers')).items).toMatchObject([{ threads: 2 }]);
  expect((await http.read('/v1/sweeps')).items).toMatchObject([{ statuses: { optimal: 60 } }]);
});

test('--json prints one line, with the address and the folder', async () => {
  const up = startCli(['up', '--json', '--port', '0', '--workers', '0', '--data-dir', dataDir]);
  onTestFinished(async () => void (await up.stop()));
  await up.waitForOutput(/\n/);
  const { url } = JSON.parse(up.stdout);
  expect((await fetch(`${url}/healthz`)).status).toBe(200);
  expect(JSON.parse((await up.stop()).stdout)).toEqual({ url, dataDir });
});

test('a port that is taken is named, and the database is stopped again', async () => {
  const squatter = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void squatter.close());
  await once(squatter, 'listening');
  const { port } = squatter.address() as AddressInfo;
  expect(await runCli(['up', '--port', String(port), '--data-dir', dataDir])).toMatchObject({
    code: 2,
    stderr: `coneyard: port ${port} is in use: choose another with --port\n`,
  });
  expect(findEmbeddedPostgres(dataDir)).toBeUndefined();
});

test.skipIf(!hasRedis)(
  'with DATABASE_URL and REDIS_URL it uses those servers, and still only loopback',
  async () => {
    const redis = await startRedis();
    onTestFinished(() => redis.stop());
    const env = { DATABASE_URL: await createDatabase(), REDIS_URL: redis.url, CONEYARD_HOST: '0.0.0.0' };
    const unused = join(folder, 'unused');
    const { http } = await start(unused, ['--workers', '1'], { env });
    const { id } = await http.submit('/v1/jobs', { problem: pow1 });

    expect((await http.ended(`/v1/jobs/${id}`)).primalObjective).toBeCloseTo(POW1_OPTIMUM, 6);
    expect(await query(env.DATABASE_URL, 'SELECT id FROM jobs')).toEqual([{ id }]);
    expect(new URL(http.url).hostname).toBe('127.0.0.1');
    expect(existsSync(unused)).toBe(false);
    await redis.stop();
    await expect.poll(() => http.read('/readyz'), { timeout: 20_000 }).toMatchObject({ queue: 'down' });
  },
);

test.each([
  [['up', '--port', 'http'], {}, 'Expected a whole number from 0 to 65535'],
  [['up', '--data-dir', dataDir], { CONEYARD_LOCK_SECONDS: 'soon' }, 'CONEYARD_LOCK_SECONDS'],
  [['worker'], {}, 'DATABASE_URL'],
  [['launch'], {}, "unknown command 'launch'"],
])('%j with %j is refused in one line', async (args, env, cause) => {
  const { code, stderr } = await runCli(args, { env });
  expect(code).toBe(2);
  expect(stderr).toMatch(/^coneyard: .*\n$/);
  expect(stderr).toContain(cause);
});
