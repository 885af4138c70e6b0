import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { loadConfig } from '../src/config/config.js';
import { usableCores } from '../src/config/cpu-limit.js';

const DATABASE_URL = 'postgresql://127.0.0.1/coneyard';

test('by default keys are needed and nothing is ever deleted', () => {
  const config = loadConfig({ DATABASE_URL, CONEYARD_AUTH: '', CONEYARD_RETENTION_DAYS: ' ' });
  expect([config.auth, config.retentionDays]).toEqual(['keys', undefined]);
});

test('the address that Kubernetes puts in CONEYARD_PORT is not taken for a setting', () => {
  expect(loadConfig({ DATABASE_URL, CONEYARD_PORT: 'tcp://127.0.0.1:80' }).port).toBe(8080);
});

test.each([
  [{ DATABASE_URL: '' }, 'DATABASE_URL is not set'],
  [{ CONEYARD_AUTH: 'off' }, 'CONEYARD_AUTH must be one of keys, loopback, none'],
  [{ CONEYARD_MAX_BODY_BYTES: '10MB' }, 'CONEYARD_MAX_BODY_BYTES must be a whole number'],
  [{ CONEYARD_RETENTION_DAYS: '0' }, 'CONEYARD_RETENTION_DAYS must be a number from'],
  [{ CONEYARD_AUTH: 'loopback' }, 'CONEYARD_HOST must be a loopback address'],
])('%o is refused', (env, message) => {
  expect(() => loadConfig({ DATABASE_URL, ...env })).toThrow(message);
});

test.each([
  ['no cgroup', {}, 16],
  ['no quota', { 'sys/fs/cgroup/cpu.max': 'max 100000' }, 16],
  ['2.5 cores', { 'sys/fs/cgroup/cpu.max': '250000 100000' }, 2],
  ['half a core', { 'sys/fs/cgroup/cpu.max': '50000 100000' }, 1],
  ['more than the machine has', { 'sys/fs/cgroup/cpu.max': '6400000 100000' }, 16],
  [
    "a parent's quota",
    { 'proc/self/cgroup': '0::/pod/box', 'sys/fs/cgroup/pod/cpu.max': '300000 100000' },
    3,
  ],
  [
    'version 1',
    { 'sys/fs/cgroup/cpu/cpu.cfs_quota_us': '400000', 'sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000' },
    4,
  ],
])('threads follow the CPU limit: %s', (_, files, cores) => {
  const root = mkdtempSync(join(tmpdir(), 'coneyard-test-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [path, text] of Object.entries<string>(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), `${text}\n`);
  }
  expect(usableCores(root, 16)).toBe(cores);
});
