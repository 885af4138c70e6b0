import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { removeFolder, scratchFolder, startStack } from '../support/index.js';
import { pow1 } from '../support/pow1.js';
import { CHART, findResource, renderChart } from './manifests.js';
import { run, tool } from './tools.js';

const RULES_FILE = join(CHART, 'files/alerts.yaml');
const rulesText = readFileSync(RULES_FILE, 'utf8');
const folder = scratchFolder();
afterAll(() => removeFolder(folder));

const NIGHTLY = 'project="desk",schedule="nightly"';
const outcome = (name: string) => `coneyard_schedule_last_outcome{${NIGHTLY},outcome="${name}"}`;
const PAUSED = `coneyard_schedule_paused{${NIGHTLY}}`;
const DUE = `coneyard_schedule_next_due_timestamp_seconds{${NIGHTLY}}`;
const SOLVED_AT = `coneyard_schedule_last_solved_timestamp_seconds{${NIGHTLY}}`;
const HEALTHY = {
  coneyard_database_up: '1x20',
  coneyard_backlog: '3x20',
  coneyard_workers: '1x20',
  coneyard_oldest_wait_seconds: '5x20',
  coneyard_crashed_attempts_total: '0x20',
  'coneyard_webhook_tries_total{result="failed"}': '0x20',
  [outcome('solved')]: '1x20',
  [outcome('failed')]: '0x20',
  [PAUSED]: '0x20',
  [DUE]: '9999999x20',
  [SOLVED_AT]: '1x20',
};
const NOT_SOLVED = { [outcome('solved')]: '0x20' };
/** As if the last solved run lay five days back, since promtool's clock starts at 0. */
const FIVE_DAYS = { days: 5 };

/** What differs from a healthy service over twenty minutes, and the alert that then fires. */
const CASES: [alert: string | undefined, series: Record<string, string>, later?: typeof FIVE_DAYS][] = [
  [undefined, {}],
  ['ConeyardScheduleNotSolved', { ...NOT_SOLVED, [outcome('unsolved')]: '1x20' }],
  ['ConeyardScheduleNotSolved', { ...NOT_SOLVED, [outcome('failed')]: '1x20' }],
  [undefined, { ...NOT_SOLVED, [outcome('failed')]: '1x20', [PAUSED]: '1x20' }],
  ['ConeyardSchedulePartlySolved', { ...NOT_SOLVED, [outcome('partial')]: '1x20' }],
  ['ConeyardScheduleOverdue', { [DUE]: '60x20' }],
  ['ConeyardScheduleLongUnsolved', { [DUE]: '_' }, FIVE_DAYS],
  [undefined, {}, FIVE_DAYS],
  ['ConeyardApiAbsent', { coneyard_database_up: '1 stale' }],
  ['ConeyardDatabaseDown', { coneyard_database_up: '1x10 0x10' }],
  ['ConeyardNoWorkers', { coneyard_workers: '0x20' }],
  [undefined, { coneyard_workers: '0x20', coneyard_backlog: '0x20' }],
  ['ConeyardWorkWaiting', { coneyard_oldest_wait_seconds: '3000+60x20' }],
  ['ConeyardAttemptsCrashing', { coneyard_crashed_attempts_total: '0x10 1x10' }],
  ['ConeyardWebhookGivenUp', { 'coneyard_webhook_tries_total{result="failed"}': '0x10 1x10' }],
];

function promtoolTest(series: Record<string, string>, alerts: string[], days?: number): object {
  const stepMinutes = days ? days * 72 : 1;
  const onReplica = (name: string, replica: string) =>
    `${name.replace(/}$|$/, (end) => (end ? ',' : '{'))}instance="${replica}"}`;
  return {
    interval: `${stepMinutes}m`,
    input_series: Object.entries(series).flatMap(([name, values]) =>
      ['a', 'b'].map((replica) => ({ series: onReplica(name, replica), values })),
    ),
    promql_expr_test: [
      {
        expr: 'count by (alertname) (ALERTS{alertstate="firing"})',
        eval_time: `${20 * stepMinutes}m`,
        exp_samples: alerts.map((alert) => ({ labels: `{alertname="${alert}"}`, value: 1 })),
      },
    ],
  };
}

async function passes(tests: object[], every = '1m'): Promise<string> {
  const file = join(folder, 'tests.yaml');
  writeFileSync(file, stringify({ rule_files: [RULES_FILE], evaluation_interval: every, tests }));
  return run(tool('bin/promtool'), ['test', 'rules', file]);
}

test('each alert fires once for its fault, from two replicas, and for nothing else', async () => {
  const named = parse(rulesText).groups.flatMap(({ rules }: any) => rules.map(({ alert }: any) => alert));
  expect(new Set(CASES.flatMap(([alert]) => alert ?? []))).toEqual(new Set(named));
  for (const [days, every] of [
    [undefined, '1m'],
    [FIVE_DAYS.days, '6h'],
  ] as const) {
    const tests = CASES.filter(([, , later]) => later?.days === days).map(([alert, series]) =>
      promtoolTest({ ...HEALTHY, ...series }, alert ? [alert] : [], days),
    );
    expect(await passes(tests, every)).toContain('SUCCESS');
  }
});

test('every metric of the rules is there from the start', async () => {
  const stack = await startStack({ workers: 0 });
  onTestFinished(() => stack.stop());
  await stack.http.post('/v1/schedules', { name: 'nightly', cron: '@yearly', job: { problem: pow1 } });
  const metrics: string = await stack.http.read('/metrics');
  const fromWorkers = ['coneyard_crashed_attempts_total'];
  const used = [...new Set(rulesText.match(/coneyard_\w+/g))].filter((name) => !fromWorkers.includes(name));
  expect(used.filter((name) => !new RegExp(`^${name}[{ ]`, 'm').test(metrics))).toEqual([]);
});

test('the chart installs the rules when asked, with the labels that Prometheus selects them by', async () => {
  expect(findResource(await renderChart(), 'PrometheusRule', 'alerts')).toBeUndefined();
  const resources = await renderChart({ alerts: { enabled: true, labels: { release: 'monitoring' } } });
  const { metadata, spec } = findResource(resources, 'PrometheusRule', 'alerts');
  expect(metadata.labels.release).toBe('monitoring');
  expect(spec).toEqual(parse(rulesText));
});
