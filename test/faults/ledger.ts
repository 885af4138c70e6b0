import { query } from '../support/postgres.js';

/**
 * A key allows one row for each job and point, but would not show an outcome that was written and then
 * overwritten. So the test's database notes every write of an outcome, by triggers that the product lacks.
 */
const LEDGER = `
  CREATE TABLE outcome_ledger (owner uuid NOT NULL, index integer);
  CREATE INDEX ON outcome_ledger (owner);

  CREATE FUNCTION note_job() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN INSERT INTO outcome_ledger VALUES (NEW.id, 0); RETURN NULL; END $$;
  CREATE TRIGGER note_job AFTER UPDATE ON jobs FOR EACH ROW
    WHEN (NEW.state NOT IN ('queued', 'running')) EXECUTE FUNCTION note_job();

  CREATE FUNCTION note_point() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN INSERT INTO outcome_ledger VALUES (NEW.sweep_id, NEW.index); RETURN NULL; END $$;
  CREATE TRIGGER note_point AFTER INSERT OR UPDATE ON sweep_points FOR EACH ROW EXECUTE FUNCTION note_point();`;

export async function openLedger(databaseUrl: string): Promise<void> {
  await query(databaseUrl, LEDGER);
}

/** How many jobs and points got an outcome, and how many more writes than that there were. */
export async function readLedger(databaseUrl: string): Promise<{ recorded: number; repeated: number }> {
  const [totals] = await query(
    databaseUrl,
    `SELECT count(*)::int AS recorded, coalesce(sum(writes - 1), 0)::int AS repeated
     FROM (SELECT count(*) AS writes FROM outcome_ledger GROUP BY owner, index) AS outcomes`,
  );
  return totals;
}
