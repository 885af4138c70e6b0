import { loadConfig, SETTINGS } from '@coneyard/runtime';
import { expect, test } from 'vitest';
import { COMPOSE_FILE, composeServices } from './manifests.js';
import { run, tool } from './tools.js';

const validate = (file: string, input?: string) =>
  run(tool('bin/check-jsonschema'), ['--builtin-schema', 'vendor.compose-spec', file], { input });

test('the file fits the Compose specification', async () => {
  expect(await validate(COMPOSE_FILE)).toContain('ok');
  await expect(validate('-', '{"services": {"api": {"healthchek": {}}}}')).rejects.toThrow('healthchek');
});

test('every service that stays up has a health check', () => {
  const unchecked = Object.entries(composeServices()).filter(([, service]) => !service.healthcheck);
  expect(unchecked.map(([name]) => name)).toEqual(['migrate']);
});

test('workers claim no port or name, so they can be scaled, and outlast their grace period', () => {
  const { ports, container_name, stop_grace_period } = composeServices().worker;
  expect([ports, container_name]).toEqual([undefined, undefined]);
  const { graceSeconds } = loadConfig({ DATABASE_URL: 'postgresql://127.0.0.1/unused' });
  expect(parseInt(stop_grace_period)).toBeGreaterThan(graceSeconds + 5);
});

test.each(['migrate', 'api', 'worker'])('%s is given only settings that exist', (name) => {
  const known = Object.values(SETTINGS).map((setting) => setting.env);
  expect(known).toEqual(expect.arrayContaining(Object.keys(composeServices()[name].environment)));
});
