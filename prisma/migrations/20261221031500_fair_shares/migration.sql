ALTER TABLE "jobs"
    ADD COLUMN "memory_bytes" DOUBLE PRECISION NOT NULL DEFAULT 0,
    ADD COLUMN "suspect" BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE "sweeps" ADD COLUMN "memory_bytes" DOUBLE PRECISION NOT NULL DEFAULT 0;

ALTER TABLE "sweep_runs" ADD COLUMN "suspect" BOOLEAN NOT NULL DEFAULT false;

CREATE INDEX "jobs_waiting_idx" ON "jobs"("project_id", "priority" DESC, "id") WHERE (state = 'queued'::state);

-- The threads that are worth having now: one for each unfinished job, and for a sweep as many as would each have
-- ten batches, or ten seconds, of it. Until a point has been solved, the time since the sweep started stands for a
-- point's, in steps of five seconds so that a worker's own start does not count.
CREATE OR REPLACE FUNCTION coneyard_backlog() RETURNS bigint LANGUAGE sql STABLE AS $$
    SELECT (SELECT count(*) FROM jobs WHERE state IN ('queued', 'running'))
         + (SELECT coalesce(sum(least(total - finished, greatest(1, ceil((total - finished) * pace.seconds / 10)))), 0)::bigint
            FROM sweeps, LATERAL (
                SELECT CASE
                    WHEN finished = 0 THEN floor(coalesce(extract(epoch FROM now() - started_at), 0) / 5) * 5
                    WHEN points_per_run = 1 THEN solve_seconds / finished
                    ELSE 1.0 / points_per_run
                END AS seconds) AS pace
            WHERE state IN ('queued', 'running'))
$$;

-- An autoscaler may call it as another role, with another search path.
DO $$ BEGIN EXECUTE format('ALTER FUNCTION coneyard_backlog() SET search_path = %I', current_schema()); END $$;
