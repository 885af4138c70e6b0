import { chmodSync, chownSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createLogger, loadConfig } from '@coneyard/runtime';
import { BACKLOG_SQL, migrate, Store } from '@coneyard/store';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Connector } from '../../libs/store/src/postgres/connector.js';
import {
  createDatabase,
  query,
  startPrivatePostgres,
  startProxy,
  startStack,
  until,
} from '../support/index.js';
import { pow1, pow1Sweep } from '../support/pow1.js';
import { makeCertificate } from './certificate.js';
import { startScene, workerSolving } from './scene.js';
import { ENDLESS } from './slow-problem.js';

function openStore(DATABASE_URL: string): Store {
  const config = loadConfig({ DATABASE_URL, CONEYARD_LOG_LEVEL: 'silent' });
  const store = new Store(config, createLogger(config, 'test'));
  onTestFinished(() => store.close());
  return store;
}

describe('when open connections go silent and new ones work', () => {
  test('work resumes within 30 seconds, no attempt is used up, and every job and point gets one outcome', async () => {
    const databaseUrl = await createDatabase();
    const proxy = await startProxy(databaseUrl);
    onTestFinished(() => proxy.close());
    const env = { DATABASE_URL: proxy.url, CONEYARD_LOCK_SECONDS: '30' };
    const { stack, expectOneOutcomeEach } = await startScene({ backend: 'postgres', databaseUrl, env });
    const { id } = await stack.http.submit('/v1/jobs', ENDLESS);
    await workerSolving(stack, id);

    proxy.silence();
    const [{ now }] = await stack.sql('SELECT now()');
    const newlySolved = `SELECT FROM jobs WHERE created_at > $1 AND state = 'completed'`;
    await until('a new job to be solved', async () => (await stack.sql(newlySolved, [now])).length, 30_000);
    const listeners = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND backend_start < $1`;
    await until('the old sessions to be ended', async () => (await stack.sql(listeners, [now])).length === 0);

    expect(await stack.http.read(`/v1/jobs/${id}`)).toMatchObject({ attempts: 1, error: null });
    await stack.http.delete(`/v1/jobs/${id}`);
    // It is no part of the workload that is audited.
    await stack.sql('DELETE FROM outcome_ledger WHERE owner = $1', [id]);
    await expectOneOutcomeEach();
  });

  test('a statement that is only slow is left alone', async () => {
    const url = await createDatabase();
    await migrate(url);
    expect(await openStore(url).db.$queryRaw`SELECT 1 AS done FROM pg_sleep(7)`).toEqual([{ done: 1 }]);
  });
});

test('a database that takes no writes is not ready, and its connections are replaced once it does', async () => {
  const url = await createDatabase();
  await migrate(url);
  const server = Object.assign(new URL(url), { pathname: '/postgres' }).href;
  const setReadOnly = (value: string) =>
    query(
      server,
      `ALTER DATABASE ${new URL(url).pathname.slice(1)} SET default_transaction_read_only = ${value}`,
    );
  await setReadOnly('on');
  const store = openStore(url);
  expect(await store.probe()).toMatchObject({ database: false });
  await setReadOnly('off');
  await until('a write', () => store.keys.create('desk').catch(() => undefined));
  await until('the probe', async () => (await store.probe()).database);
});

describe('a schema other than public', () => {
  test.each([
    ['?schema=', 'Desk 1', '?schema=Desk%201'],
    ['the options parameter', 'desk', '?options=-c%20search_path%3Ddesk'],
    ["the role's own name", undefined, ''],
  ])('works when given by %s, for a role that owns nothing else', async (_, name, parameters) => {
    const admin = await createDatabase();
    const role = `role_${new URL(admin).pathname.slice(1)}`;
    const schema = name ?? role;
    await query(
      admin,
      `CREATE ROLE ${role} LOGIN PASSWORD 'word'; CREATE SCHEMA "${schema}" AUTHORIZATION ${role}`,
    );
    const databaseUrl = Object.assign(new URL(admin), { username: role, password: 'word' }).href + parameters;
    const stack = await startStack({ backend: 'postgres', databaseUrl, workers: 0 });
    onTestFinished(() => stack.stop());
    const { http } = stack;

    const job = await http.submit('/v1/jobs', { problem: pow1 });
    const backlog = BACKLOG_SQL.replace('coneyard_', `"${schema}".coneyard_`);
    expect(await query(admin, backlog)).toEqual([{ coneyard_backlog: '1' }]);
    const sweep = await http.submit('/v1/sweeps', pow1Sweep(5));
    await stack.startWorker();
    expect(await http.ended(`/v1/jobs/${job.id}`)).toMatchObject({ status: 'optimal' });
    expect(await http.ended(`/v1/sweeps/${sweep.id}`)).toMatchObject({ statuses: { optimal: 5 } });
    expect((await http.read('/v1/jobs')).items).toHaveLength(1);
    expect((await http.delete(`/v1/sweeps/${sweep.id}`)).status).toBe(204);
    const used = `SELECT DISTINCT schemaname FROM pg_tables WHERE schemaname !~ '^(pg_|information)'`;
    expect(await query(admin, used)).toEqual([{ schemaname: schema }]);
  });

  test('is created by the migration, and keeps its installation apart from the one in public', async () => {
    const url = await createDatabase();
    const urls = [url, `${url}?schema=second`];
    for (const each of urls) await migrate(each);
    const [first, second] = urls.map(openStore);
    await second.keys.create('desk');
    expect([(await first.keys.list()).length, (await second.keys.list()).length]).toEqual([0, 1]);
  });
});

test('each sslmode means what it does in libpq', async () => {
  const postgres = await startPrivatePostgres();
  onTestFinished(() => postgres.dispose());
  const sql = (statement: string) => query(postgres.url, statement);
  const outcome = async (parameters: string, hostname = '127.0.0.1') => {
    const connector = new Connector(`${Object.assign(new URL(postgres.url), { hostname })}?${parameters}`);
    const pool = connector.pool({}, []);
    try {
      const { rows } = await pool.query('SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()');
      return rows[0].ssl ? 'encrypted' : 'plain';
    } catch {
      return 'refused';
    } finally {
      await pool.end();
    }
  };
  const byMode = async (more = '') => {
    const outcomes = [];
    for (const mode of ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full']) {
      outcomes.push(await outcome(`sslmode=${mode}${more}`));
    }
    return outcomes.join(' ');
  };
  expect(await byMode()).toBe('plain plain plain refused refused refused');

  const data = postgres.folder;
  const { keyFile, certFile } = makeCertificate(data);
  chownSync(keyFile, statSync(data).uid, statSync(data).gid);
  chmodSync(keyFile, 0o600);
  await sql('ALTER SYSTEM SET ssl = on');
  await sql('SELECT pg_reload_conf()');
  await until('TLS', async () => (await outcome('sslmode=require')) === 'encrypted');
  expect(await byMode()).toBe('plain plain encrypted encrypted refused refused');
  expect(await byMode(`&sslrootcert=${certFile}`)).toBe('plain plain encrypted encrypted encrypted refused');
  expect(await outcome(`sslmode=verify-full&sslrootcert=${certFile}`, 'localhost')).toBe('encrypted');

  writeFileSync(join(data, 'pg_hba.conf'), 'hostssl all all 127.0.0.1/32 scram-sha-256\n');
  process.kill(postgres.pid, 'SIGHUP');
  await until('the new rule', async () => (await outcome('sslmode=disable')) === 'refused');
  expect(await byMode()).toBe('refused encrypted encrypted encrypted refused refused');
});
