import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SETTINGS } from '@coneyard/runtime';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { stringify } from 'yaml';
import manifest from '../../package.json' with { type: 'json' };
import { removeFolder, scratchFolder } from '../support/index.js';
import { findResource, helm, renderChart } from './manifests.js';
import { run, tool } from './tools.js';

const EVERY_FEATURE = {
  image: { repository: 'example.org/coneyard', tag: '1.2.3', pullSecrets: ['registry'] },
  settings: { CONEYARD_MAX_SWEEP_POINTS: 5_000_000, CONEYARD_LOCK_SECONDS: 7.5, CONEYARD_LOG_LEVEL: 'warn' },
  volumes: [{ name: 'ca', secret: { secretName: 'database-ca' } }],
  volumeMounts: [{ name: 'ca', mountPath: '/etc/database' }],
  worker: { cpus: 8, nodeSelector: { pool: 'solvers' }, tolerations: [{ key: 'spot', operator: 'Exists' }] },
  keda: { enabled: true },
  ingress: { enabled: true, className: 'traefik', host: 'solve.example.org', tlsSecretName: 'tls' },
};
const OLDEST_KUBERNETES = '1.27';
const NEWEST_KUBERNETES = '1.37';

const folder = scratchFolder();
let defaults: any[];
let full: any[];
beforeAll(async () => {
  defaults = await renderChart();
  full = await renderChart(EVERY_FEATURE);
});
afterAll(() => removeFolder(folder));

const isKeda = (resource: any) => resource.apiVersion.startsWith('keda.sh/');
const podOf = (resource: any) => resource.spec.template.spec;
const variablesOf = (resource: any) =>
  Object.fromEntries(podOf(resource).containers[0].env.map(({ name, value }: any) => [name, value]));

function validateKubernetes(resources: any[], version: string): Promise<string> {
  const file = join(folder, 'manifests.yaml');
  writeFileSync(file, resources.map((resource) => stringify(resource)).join('---\n'));
  return run(tool('bin/kubernetes-validate'), ['--strict', '--kubernetes-version', version, file]);
}

/** KEDA's validators ignore unknown keys, so any key that they never read is reported as well. */
async function validateKeda({ kind, spec, ...rest }: any): Promise<void> {
  const models = await import(tool(`node_modules/@kubernetes-models/keda/keda.sh/v1alpha1/${kind}.js`));
  const unread = new Set<string>();
  const watch = (value: any, path: string): any => {
    if (typeof value !== 'object') return value;
    for (const key of Object.keys(value)) {
      unread.add(`${path}.${key}`);
      value[key] = watch(value[key], `${path}.${key}`);
    }
    return new Proxy(value, { get: (target, key) => (unread.delete(`${path}.${String(key)}`), target[key]) });
  };
  Object.assign(new models[kind](rest), { spec: watch(structuredClone(spec), 'spec') }).validate();
  if (unread.size > 0) throw new Error(`unknown keys: ${[...unread]}`);
}

test('helm finds nothing to lint', async () => {
  for (const values of [{}, EVERY_FEATURE]) {
    expect(await helm(['lint', '--strict'], values)).toContain('0 chart(s) failed');
  }
});

test.each([OLDEST_KUBERNETES, NEWEST_KUBERNETES])(
  'the manifests fit the schemas of Kubernetes %s',
  async (version) => {
    const resources = [...defaults, ...full].filter((resource) => !isKeda(resource));
    expect((await validateKubernetes(resources, version)).match(/INFO/g)).toHaveLength(resources.length);

    const misspelt = structuredClone(findResource(full, 'Deployment', 'api'));
    misspelt.spec.replica = 2;
    await expect(validateKubernetes([misspelt], version)).rejects.toThrow('replica');
  },
);

test("the autoscaling resources fit KEDA's schemas", async () => {
  expect(full.filter(isKeda)).toHaveLength(2);
  for (const resource of full.filter(isKeda)) await validateKeda(resource);

  const scaler = findResource(full, 'ScaledObject', 'worker');
  const changed = (spec: object) => validateKeda({ ...scaler, spec: { ...scaler.spec, ...spec } });
  await expect(changed({ pollingInterval: 'often' })).rejects.toThrow('must be integer');
  await expect(changed({ minReplicas: 0 })).rejects.toThrow('unknown keys: spec.minReplicas');
});

test('KEDA alone sets the number of workers, from zero, at a thread for each unit of backlog', () => {
  const workers = findResource(full, 'Deployment', 'worker');
  const { spec } = findResource(full, 'ScaledObject', 'worker');
  expect(workers.spec.replicas).toBeUndefined();
  expect(spec).toMatchObject({ minReplicaCount: 0, scaleTargetRef: { name: workers.metadata.name } });
  expect(spec.triggers[0].metadata.targetQueryValue).toBe(podOf(workers).containers[0].resources.limits.cpu);
  expect(spec.triggers[0].authenticationRef.name).toBe(
    findResource(full, 'TriggerAuthentication', 'worker').metadata.name,
  );
});

test('each selector picks the pods of its own component and no others', () => {
  const withPods = full.filter((resource) => resource.spec.template);
  for (const { spec, metadata } of full.filter((resource) => resource.spec.selector)) {
    const wanted = Object.entries(spec.selector.matchLabels ?? spec.selector);
    const picked = withPods.filter((owner) =>
      wanted.every(([label, value]) => owner.spec.template.metadata.labels[label] === value),
    );
    expect(picked.map((owner) => owner.metadata.name)).toEqual([metadata.name]);
  }
});

test('a worker has time to hand its work back before it is killed', () => {
  const workers = findResource(defaults, 'Deployment', 'worker');
  const graceSeconds = Number(variablesOf(workers).CONEYARD_GRACE_SECONDS);
  expect(podOf(workers).terminationGracePeriodSeconds).toBeGreaterThan(graceSeconds + 5);
});

test('a worker that KEDA removes may finish the longest solve, unless a grace period is set', async () => {
  const graceOf = async (values: object) => {
    const workers = findResource(await renderChart(values), 'Deployment', 'worker');
    const graceSeconds = Number(variablesOf(workers).CONEYARD_GRACE_SECONDS);
    expect(podOf(workers).terminationGracePeriodSeconds).toBe(graceSeconds + 15);
    return graceSeconds;
  };
  const keda = { enabled: true };
  expect(await graceOf({})).toBe(60);
  expect(await graceOf({ keda })).toBeGreaterThan(1.1 * SETTINGS.maxSolveSeconds.default!);
  expect(await graceOf({ keda, settings: { CONEYARD_MAX_SOLVE_SECONDS: '1000' } })).toBe(1160);
  expect(await graceOf({ keda, worker: { graceSeconds: 30 } })).toBe(30);
});

test("KEDA's query names the schema that it is given", async () => {
  const resources = await renderChart({ keda: { enabled: true, schema: 'Desk 1' } });
  const { query } = findResource(resources, 'ScaledObject', 'worker').spec.triggers[0].metadata;
  expect(query).toBe('SELECT "Desk 1".coneyard_backlog()');
});

test('settings arrive as the product reads them', () => {
  const known = Object.values(SETTINGS).map((setting) => setting.env);
  for (const resource of full.filter(({ spec }) => spec.template)) {
    expect(known).toEqual(expect.arrayContaining(Object.keys(variablesOf(resource))));
    expect(variablesOf(resource)).toMatchObject({
      CONEYARD_MAX_SWEEP_POINTS: '5000000',
      CONEYARD_LOCK_SECONDS: '7.5',
    });
  }
});

test("the default image is this release's", () => {
  const { image } = podOf(findResource(defaults, 'Job', 'migration')).containers[0];
  expect(image).toBe(`example.org/coneyard:${manifest.version}`);
});

test.each([
  [{ image: {} }, 'set image.repository'],
  [{ worker: { cpu: 4 } }, 'cpu'],
  [{ settings: { CONEYARD_PORT: 1 } }, 'CONEYARD_PORT'],
  [{ ingress: { enabled: true } }, 'set ingress.host'],
])('the values %j are refused', async (values, cause) => {
  await expect(renderChart(values)).rejects.toThrow(cause);
});
