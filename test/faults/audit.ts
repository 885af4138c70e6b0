import { query } from '../support/postgres.js';
import { pow1Optimum, SWEPT_BUDGETS } from '../support/pow1.js';
import { until } from '../support/until.js';
import { readLedger } from './ledger.js';
import type { Workload } from './workload.js';

const OBJECTIVE_TOLERANCE = 1e-6;
const DRAIN_MS = 120_000;

export interface Findings {
  /** Accepted, and without an outcome. */
  lost: number;
  /** Outcomes written more than once, and work that exists more often than it was accepted. */
  doubled: number;
  /** Answers that belong to no such problem, and sweeps whose counts disagree with their rows. */
  wrong: number;
  /** Ended with a reason in place of a result. */
  failed: number;
  badReplies: string[];
}

export const NOTHING_AMISS: Findings = { lost: 0, doubled: 0, wrong: 0, failed: 0, badReplies: [] };

/** Stops the workload, lets the service finish, and compares what it serves with what it accepted. */
export async function audit(workload: Workload, databaseUrl: string): Promise<Findings> {
  await workload.stop();
  const isDrained = async () => (await query(databaseUrl, 'SELECT coneyard_backlog() = 0 AS done'))[0].done;
  // Whatever is unfinished by then is counted as lost below.
  await until('the backlog to drain', isDrained, DRAIN_MS).catch(() => {});

  const http = workload.http();
  const findings = { ...NOTHING_AMISS, badReplies: workload.badReplies };
  const judge = (outcome: any, budget?: number) => {
    if (outcome?.state === 'failed') findings.failed++;
    else if (outcome?.state !== 'completed') findings.lost++;
    else if (!isRight(outcome, budget)) findings.wrong++;
  };

  for (const { id, budget } of workload.jobs) {
    const solution = await http.get(`/v1/jobs/${id}/solution`);
    const { body: job } = await http.get(`/v1/jobs/${id}`);
    judge(job, budget);
    if (job.state === 'completed' && solution.body.primalObjective !== job.primalObjective) findings.wrong++;
  }
  for (const id of workload.hogs) {
    const { state } = await http.read(`/v1/jobs/${id}`);
    if (state !== 'failed') findings[state === 'completed' ? 'wrong' : 'lost']++;
  }
  for (const { id, count } of workload.sweeps) {
    const rows = await http.ndjson(`/v1/sweeps/${id}/results?format=ndjson`);
    const byIndex = new Map(rows.map((row) => [row.index, row]));
    findings.doubled += rows.length - byIndex.size;
    const { from, to } = SWEPT_BUDGETS;
    for (let index = 0; index < count; index++)
      judge(byIndex.get(index), from + ((to - from) * index) / (count - 1));

    const { state, progress, statuses } = await http.read(`/v1/sweeps/${id}`);
    const optimal = rows.filter((row) => row.status === 'optimal').length;
    if (state !== 'completed' || progress.finished !== rows.length || statuses.optimal !== optimal)
      findings.wrong++;
  }

  const { recorded, repeated } = await readLedger(databaseUrl);
  const expected =
    workload.jobs.length +
    workload.hogs.length +
    workload.sweeps.reduce((sum, { count }) => sum + count, 0) -
    findings.lost;
  if (recorded < expected) throw new Error(`the ledger saw ${recorded} of ${expected} outcomes`);
  findings.doubled += repeated + recorded - expected;
  return findings;
}

function isRight({ status, primalObjective }: any, budget?: number): boolean {
  if (status !== 'optimal') return false;
  return budget === undefined || Math.abs(primalObjective / pow1Optimum(budget) - 1) < OBJECTIVE_TOLERANCE;
}
