import { randomBytes, randomUUID } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { createLogger, loadConfig } from '@coneyard/runtime';
import { migrate, packJson, packPointSet, PointPacker, Store, unpackJson } from '@coneyard/store';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { Prisma } from '../libs/store/src/generated/client.js';
import { queryDirectly, transactDirectly } from '../libs/store/src/postgres/database.js';
import { deleteDiscardedPoints, deleteExpired } from '../libs/store/src/upkeep/retention.js';
import { createDatabase, until } from './support/index.js';

const PROJECT = 'default';
const NEVER = new AbortController().signal;
const WORK = { name: null, kind: 'problem', labels: {}, priority: 0, options: {}, dataset: null } as const;
let store: Store;

beforeAll(async () => {
  const config = loadConfig({ DATABASE_URL: await createDatabase(), CONEYARD_LOG_LEVEL: 'silent' });
  await migrate(config.databaseUrl);
  store = new Store(config, createLogger(config, 'test'));
});
afterAll(() => store.close());
beforeEach(() => store.db.job.deleteMany());

const ANY_NEED = { memoryBytes: Number.MAX_VALUE, suspect: true };
const claimJobs = (count: number, worker = 'a') =>
  store.jobAttempts.claim(PROJECT, { ...ANY_NEED, count }, worker);
const claimJob = async (worker?: string) => (await claimJobs(1, worker))[0];
const claimBatch = async (sweepId: string) =>
  (await store.batchAttempts.claim(sweepId, ANY_NEED, 'worker'))[0];

function resultOf(primalObjective: number) {
  return {
    ...({ status: 'optimal', termination: 'converged' } as const),
    ...{ primalObjective, dualObjective: primalObjective, iterations: 1, solveSeconds: 0.5 },
    ...{ x: [primalObjective], duals: null, residuals: { primal: 0, dual: 0, gap: 0 } },
  };
}

async function newJob(problem: Uint8Array = packJson({}), project = PROJECT) {
  const size = { variables: 1, constraints: 0, cones: 0, nonzeros: 0 };
  return (await store.jobs.create(project, { ...WORK, size, documents: { problem } }))!.id;
}

function completeJob(attempt, objective: number) {
  const result = resultOf(objective);
  return store.jobAttempts.complete(attempt, result, { result: packJson(result), trace: packJson({}) });
}

async function newSweep(total: number) {
  const points = packPointSet({
    names: ['p'],
    count: total,
    axes: [{ from: 0, to: total - 1, count: total }],
  });
  const sweep = {
    ...WORK,
    total,
    parameters: ['p'],
    shape: [total],
    keep: 'duals' as const,
    dimensions: { variables: 1, rows: 0, nonzeros: 0 },
    documents: { points },
  };
  return (await store.sweeps.create(PROJECT, sweep))!.id;
}

function outcomeOf(indices: number[]) {
  const packed = new PointPacker();
  for (const index of indices) {
    packed.add({ index, parameters: { p: index }, state: 'completed', result: resultOf(index) });
  }
  return { packed: packed.build(), pointsPerBatch: 16 };
}

/** Plays a worker that solves at most `stamina` points of a batch, and that crashes on some. */
async function work(
  sweepId: string,
  { crashesOn = (_index: number) => false, stamina = Infinity, batches = Infinity },
) {
  for (; batches > 0; batches--) {
    const batch = await claimBatch(sweepId);
    if (!batch) break;
    if (batch.indices.some(crashesOn)) {
      await store.batchAttempts.lose(batch, 'it crashed');
      continue;
    }
    const outcome = outcomeOf(batch.indices.slice(0, stamina));
    expect(await store.batchAttempts.complete(batch, outcome)).toBe(true);
    expect(await store.batchAttempts.complete(batch, outcome)).toBe(false);
  }
  return (await store.sweeps.find(PROJECT, sweepId))!;
}

async function objectivesOf(sweepId: string) {
  const objectives = [];
  for await (const page of store.points.pages(sweepId, {})) {
    objectives.push(...page.map(({ result, error }) => error ?? result!.primalObjective));
  }
  return objectives;
}

const upTo = (length: number) => Array.from({ length }, (_, index) => index);

describe('a job', () => {
  test('is held by one attempt at a time, and a stale attempt writes nothing', async () => {
    const id = await newJob();
    const first = await claimJob('a');
    expect(await claimJob('b')).toBeUndefined();
    expect(await store.jobAttempts.lose(first, 'silent')).toBe('requeued');
    const second = await claimJob('b');
    expect([first.id, second.id]).toEqual([id, id]);

    expect(await completeJob(first, 1)).toBe(false);
    expect(await completeJob(second, 0.1 + 0.2)).toBe(true);
    expect(await completeJob(second, 3)).toBe(false);
    expect(await store.jobs.find(PROJECT, id)).toMatchObject({ attempts: 2, primalObjective: 0.1 + 0.2 });
    expect(unpackJson(await store.documents.read(id, 'result'))).toEqual(resultOf(0.1 + 0.2));
  });

  test('gets its own outcome and documents when many are written together, stale attempts among them', async () => {
    const ids = await Promise.all(upTo(70).map((n) => newJob(packJson(n))));
    const attempts = await claimJobs(70);
    expect(attempts.map(({ firstPart }) => unpackJson(firstPart))).toEqual(upTo(70));

    const writes = attempts.map((attempt, n) =>
      Promise.all([completeJob({ ...attempt, token: randomUUID() }, -1), completeJob(attempt, n)]),
    );
    expect(await Promise.all(writes)).toEqual(ids.map(() => [false, true]));
    const found = await Promise.all(ids.map((id, n) => store.jobs.find(n % 2 ? 'other' : PROJECT, id)));
    expect(found.map((job) => job?.primalObjective)).toEqual(upTo(70).map((n) => (n % 2 ? undefined : n)));
    const texts = await Promise.all(ids.map((id) => store.documents.text(id, 'result')));
    expect(texts.map((text) => unpackJson(text as Uint8Array))).toEqual(upTo(70).map(resultOf));
  });

  test('is stored although another of its group is refused', async () => {
    const outcomes = await Promise.allSettled([newJob(), newJob(undefined, 'no such project'), newJob()]);
    expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
  });

  test('goes to one of the workers that claim at the same time', async () => {
    await Promise.all(upTo(40).map((n) => newJob(packJson(n))));
    const claims = await Promise.all(upTo(10).map((worker) => claimJobs(5, `worker ${worker}`)));
    const claimed = claims.flat().map(({ firstPart }) => unpackJson<number>(firstPart));
    expect(claimed.sort((a, b) => a - b)).toEqual(upTo(40));
    expect(await store.db.job.count({ where: { attempts: 1 } })).toBe(40);
  });

  test('whose claim was never answered is found by its worker, and handed back without using an attempt', async () => {
    const [id] = [await newJob(), await newJob()];
    await claimJob('deaf');
    await claimJob('other');
    const held = await store.leases.heldByWorker('deaf');
    expect(held).toMatchObject([{ kind: 'job', id }]);
    await store.jobAttempts.handBack(held[0]);
    expect(await store.jobs.find(PROJECT, id)).toMatchObject({ state: 'queued', attempts: 0 });
  });

  test('is passed over by a claim that has no room for it, or cannot leave it alone', async () => {
    const [suspect, large, small] = [await newJob(), await newJob(), await newJob()];
    await store.jobAttempts.handBack(await claimJob(), { suspect: true });
    await store.db.job.update({ where: { id: large }, data: { memoryBytes: 2e9 } });
    const modest = { count: 3, memoryBytes: 1e9, suspect: false };
    expect(await store.jobAttempts.claim(PROJECT, modest, 'a')).toMatchObject([{ id: small }]);
    expect(await claimJobs(3)).toMatchObject([{ id: suspect, suspect: true }, { id: large }]);
  });

  test('stays cancelled when its result arrives afterwards', async () => {
    await newJob();
    const attempt = await claimJob();
    await store.jobs.cancel(PROJECT, attempt.id);
    expect(await completeJob(attempt, 1)).toBe(false);
    expect(await store.jobs.find(PROJECT, attempt.id)).toMatchObject({ state: 'cancelled', status: null });
  });

  test.each([2 ** 20 - 1, 2 ** 20, 2 ** 21 + 1])('keeps a document of %i bytes whole', async (length) => {
    const bytes = Buffer.from(Uint8Array.from({ length }, (_, at) => at % 251));
    expect(bytes.equals(await store.documents.read(await newJob(bytes), 'problem'))).toBe(true);
  });

  test('streams the text of a compressed document of several parts', async () => {
    const text = upTo(400_000).join();
    const stream = await store.documents.text(await newJob(gzipSync(text, { level: 0 })), 'problem');
    expect(Buffer.concat(await (stream as any).toArray()).toString() === text).toBe(true);
  });
});

describe('a sweep', () => {
  test('records each point once when batches are cut short', async () => {
    const id = await newSweep(100);
    expect(await work(id, { stamina: 5 })).toMatchObject({ state: 'completed', statuses: { optimal: 100 } });
    expect(await objectivesOf(id)).toEqual(upTo(100));
  });

  test('gives back each kind of outcome as it was packed', async () => {
    const id = await newSweep(5);
    const long = { ...resultOf(-1e-300), x: upTo(5000).map(Math.sqrt), notes: ['größer als 1 €'] };
    const infeasible = { ...resultOf(0), status: 'prim_infeas_cer', primalObjective: null, x: null };
    const outcomes = [
      { state: 'completed', result: resultOf(0.1 + 0.2) },
      { state: 'failed', error: 'no “Ω” in {"a\\\\b", NULL}' },
      { state: 'completed', result: long, account: 'Zoë 🙂\0' },
      { state: 'completed', result: infeasible },
      { state: 'failed', error: '' },
    ].map((outcome, index) => ({ index, parameters: { p: index }, ...outcome }));
    for (let batch; (batch = await claimBatch(id));) {
      const packed = new PointPacker();
      for (const index of batch.indices) packed.add(outcomes[index]);
      await store.batchAttempts.complete(batch, { packed: packed.build(), pointsPerBatch: 5 });
    }
    expect(await store.points.at(id, upTo(5), { withSolution: true })).toEqual(outcomes);
  });

  test('fails only the point that crashes its batch, and solves it on a retry', async () => {
    const id = await newSweep(60);
    const ended = await work(id, { crashesOn: (index) => index === 23 });
    expect(ended).toMatchObject({ state: 'completed', progress: { finished: 60, failed: 1 } });
    expect(await objectivesOf(id)).toEqual(
      upTo(60).with(23, 'it crashed (given up after 3 attempts)' as any),
    );

    expect(await store.sweeps.retry(PROJECT, id, {})).toBe(true);
    expect(await work(id, {})).toMatchObject({ progress: { finished: 60, failed: 0 }, iterations: 60 });
    expect(await objectivesOf(id)).toEqual(upTo(60));
  });

  test('fails as a whole when every point crashes', async () => {
    const { state, error, progress } = await work(await newSweep(1000), { crashesOn: () => true });
    expect({ state, error }).toEqual({ state: 'failed', error: expect.stringContaining('it crashed') });
    expect(progress.finished).toBeLessThan(10);
  });

  test('goes on where it was cancelled when it is retried', async () => {
    const id = await newSweep(100);
    const { progress } = await work(id, { batches: 4 });
    await store.sweeps.cancel(PROJECT, id);
    expect(await work(id, {})).toMatchObject({ state: 'cancelled', progress });
    await store.sweeps.retry(PROJECT, id, {});
    await work(id, {});
    expect(await objectivesOf(id)).toEqual(upTo(100));
  });

  test('is deleted without a deadlock while a worker is writing its points', async () => {
    const sweepId = await newSweep(100);
    await work(sweepId, { batches: 2 });
    const attempt = await claimBatch(sweepId);
    const [index] = attempt.indices;
    const blocked = (count: number) =>
      until('statements to wait for locks', async () => {
        const waiting = await store.db.$queryRaw<unknown[]>`
          SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`;
        return waiting.length === count;
      });

    // An uncommitted row in its way stops the worker once it has locked the batch.
    const racing = await store.db.$transaction(async (tx) => {
      await tx.$executeRaw`
        INSERT INTO sweep_points (sweep_id, index, state, summary, solution)
        VALUES (${sweepId}::uuid, ${index}::int, 'failed', '', '')`;
      const completing = store.batchAttempts.complete(attempt, outcomeOf([index]));
      await blocked(1);
      const deleting = store.sweeps.delete(PROJECT, sweepId);
      await blocked(2);
      await tx.sweepPoint.deleteMany({ where: { sweepId, index } });
      return [completing, deleting];
    });
    expect(await Promise.all(racing)).toEqual([false, true]);
    expect(await store.db.sweepBatch.count({ where: { sweepId } })).toBe(0);
  });
});

test('retention deletes old work in steps with all that it stored, and nothing else', async () => {
  const [waiting, recent, old, sweepId] = [
    await newJob(),
    await newJob(),
    await newJob(),
    await newSweep(20),
  ];
  await work(sweepId, {});
  await store.jobs.cancel(PROJECT, recent);
  await store.db.$executeRaw`
    INSERT INTO jobs (id, project_id, kind, labels, priority, options, size, state, finished_at)
    SELECT gen_random_uuid(), 'default', 'problem', '{}', 0, '{}', '{}', 'failed', now() - interval '8 days'
    FROM generate_series(1, 450)`;
  const longAgo = new Date(Date.now() - 8 * 86_400_000);
  await store.db.job.update({ where: { id: waiting }, data: { createdAt: longAgo } });
  await store.db.job.update({ where: { id: old }, data: { state: 'completed', finishedAt: longAgo } });
  await store.db.sweep.update({ where: { id: sweepId }, data: { finishedAt: longAgo } });

  expect(await deleteExpired(store.db, 7, NEVER)).toBe(452);
  await deleteDiscardedPoints(store.db, NEVER);
  expect(await store.db.job.count({ where: { id: { in: [waiting, recent] } } })).toBe(2);
  expect(await store.db.document.count({ where: { ownerId: { in: [old, sweepId] } } })).toBe(0);
  expect(await objectivesOf(sweepId)).toEqual([]);
});

test.each([2 ** 20, 2 ** 20 + 1, 2 ** 21, 2 ** 21 + 2 ** 15, 3_333_333])(
  'a document of %i bytes comes back whole',
  async (length) => {
    const bytes = randomBytes(length);
    expect(bytes.equals(await store.documents.read(await newJob(bytes), 'problem'))).toBe(true);
  },
);

test('a direct transaction that fails leaves nothing, and gives its connection back', async () => {
  const id = await newJob();
  for (let round = 0; round < 30; round++) {
    const failing = transactDirectly(store.db, async (tx) => {
      await queryDirectly(tx, Prisma.sql`DELETE FROM jobs WHERE id = ${id}::uuid`);
      await queryDirectly(tx, Prisma.sql`SELECT 1 / 0`);
    });
    await expect(failing).rejects.toThrow('division by zero');
  }
  expect(await store.jobs.find(PROJECT, id)).toBeDefined();
});
