ALTER TABLE "jobs" ADD COLUMN "datasets" JSONB;

ALTER TABLE "sweeps" ADD COLUMN "datasets" JSONB;

ALTER TABLE "schedules"
    ADD COLUMN "datasets" JSONB NOT NULL DEFAULT '[]',
    ADD COLUMN "static_datasets" JSONB NOT NULL DEFAULT '[]',
    ADD COLUMN "on_new_data" TEXT NOT NULL DEFAULT 'off',
    ADD COLUMN "seen_versions" JSONB NOT NULL DEFAULT '{}',
    ADD COLUMN "start_from" TEXT NOT NULL DEFAULT 'holdings',
    ADD COLUMN "start_from_point" INTEGER;

ALTER TABLE "schedule_runs"
    ADD COLUMN "final_outcome" TEXT,
    ADD COLUMN "ended_at" TIMESTAMPTZ(3),
    ADD COLUMN "datasets" JSONB,
    ADD COLUMN "started_from" UUID;

CREATE INDEX "schedule_runs_solved_idx" ON "schedule_runs"("schedule_id", "id") WHERE (final_outcome = 'solved'::text);

-- The rest cannot be said in the Prisma schema.

-- The outcome of a job or a sweep, or NULL while it has not ended.
CREATE FUNCTION job_outcome(state state, status text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE
        WHEN state IN ('queued', 'running') THEN NULL
        WHEN state <> 'completed' THEN 'failed'
        WHEN status = 'optimal' THEN 'solved'
        ELSE 'unsolved' END
$$;

CREATE FUNCTION sweep_outcome(state state, total int, optimal int, failed int) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE
        WHEN state IN ('queued', 'running') THEN NULL
        WHEN state <> 'completed' OR failed = total THEN 'failed'
        WHEN optimal = total THEN 'solved'
        WHEN optimal > 0 THEN 'partial'
        ELSE 'unsolved' END
$$;

-- A run ends in the transaction that ends its job or sweep, and opens again when that is retried.
CREATE FUNCTION record_run_outcome() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    ending text;
BEGIN
    IF TG_TABLE_NAME = 'jobs' THEN
        ending := job_outcome(NEW.state, NEW.status);
    ELSE
        ending := sweep_outcome(NEW.state, NEW.total, NEW.optimal, NEW.failed);
    END IF;
    UPDATE schedule_runs SET final_outcome = ending, ended_at = NEW.finished_at
    WHERE work_id = NEW.id AND final_outcome IS DISTINCT FROM ending;
    RETURN NULL;
END $$;

-- Whatever a schedule starts carries its label, so other work pays nothing for these.
CREATE TRIGGER record_run_outcome AFTER UPDATE OF state ON jobs FOR EACH ROW
    WHEN (OLD.state <> NEW.state AND NEW.labels ? 'schedule') EXECUTE FUNCTION record_run_outcome();
CREATE TRIGGER record_run_outcome AFTER UPDATE OF state ON sweeps FOR EACH ROW
    WHEN (OLD.state <> NEW.state AND NEW.labels ? 'schedule') EXECUTE FUNCTION record_run_outcome();

-- Earlier runs. One whose job or sweep has been deleted keeps NULL: how it ended is no longer known.
UPDATE schedule_runs SET final_outcome = 'failed', ended_at = created_at WHERE outcome <> 'started';

UPDATE schedule_runs SET final_outcome = job_outcome(state, status), ended_at = finished_at
FROM jobs WHERE jobs.id = work_id;

UPDATE schedule_runs SET final_outcome = sweep_outcome(state, total, optimal, failed), ended_at = finished_at
FROM sweeps WHERE sweeps.id = work_id;

UPDATE schedules
SET datasets = jsonb_build_array(jsonb_strip_nulls(jsonb_build_object('name', dataset_name, 'version', dataset_version)))
WHERE dataset_name IS NOT NULL;
