ALTER TABLE "jobs" ADD COLUMN "notify" JSONB;

ALTER TABLE "sweeps" ADD COLUMN "notify" JSONB;

ALTER TABLE "schedules" ADD COLUMN "notify" JSONB;

CREATE TABLE "webhook_secrets" (
    "project_id" TEXT NOT NULL,
    "secret" TEXT NOT NULL,
    "previous" TEXT,
    "rotated_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "webhook_secrets_pkey" PRIMARY KEY ("project_id")
);

CREATE TABLE "webhook_deliveries" (
    "id" UUID NOT NULL DEFAULT gen_random_uuid(),
    "position" BIGSERIAL NOT NULL,
    "project_id" TEXT NOT NULL,
    "schedule_id" UUID,
    "work_id" UUID,
    "url" TEXT NOT NULL,
    "event" JSONB NOT NULL,
    "state" TEXT NOT NULL DEFAULT 'pending',
    "tries" INTEGER NOT NULL DEFAULT 0,
    "next_try_at" TIMESTAMPTZ(3) DEFAULT CURRENT_TIMESTAMP,
    "last_try_at" TIMESTAMPTZ(3),
    "response_status" INTEGER,
    "error" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "webhook_deliveries_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "webhook_deliveries_project_id_position_idx" ON "webhook_deliveries"("project_id", "position");

CREATE INDEX "webhook_deliveries_work_id_idx" ON "webhook_deliveries"("work_id");

CREATE INDEX "webhook_deliveries_next_try_at_idx" ON "webhook_deliveries"("next_try_at");

-- The rest cannot be said in the Prisma schema.

-- What a webhook says of a job or a sweep. It is copied at the ending, so a retry or a deletion does not change it.
CREATE FUNCTION ending_of(work uuid) RETURNS jsonb LANGUAGE sql AS $$
    SELECT jsonb_build_object(
        'outcome', job_outcome(state, status), 'jobId', id, 'name', name, 'labels', labels, 'state', state,
        'reason', error, 'status', status, 'termination', termination, 'primalObjective', primal_objective)
    FROM jobs WHERE id = work
    UNION ALL
    SELECT jsonb_build_object(
        'outcome', sweep_outcome(state, total, optimal, failed), 'sweepId', id, 'name', name, 'labels', labels,
        'state', state, 'reason', error,
        'progress', jsonb_build_object('total', total, 'finished', finished, 'failed', failed),
        'statuses', jsonb_strip_nulls(jsonb_build_object(
            'optimal', nullif(optimal, 0), 'prim_infeas_cer', nullif(infeasible, 0),
            'dual_infeas_cer', nullif(unbounded, 0), 'unknown', nullif(unknown, 0))))
    FROM sweeps WHERE id = work
$$;

CREATE FUNCTION add_webhook_delivery(project text, schedule uuid, work uuid, notify jsonb, event jsonb)
RETURNS void LANGUAGE sql AS $$
    INSERT INTO webhook_deliveries (project_id, schedule_id, work_id, url, event)
    SELECT project, schedule, work, notify ->> 'url', event
    WHERE notify ? 'url' AND coalesce(notify -> 'on' ? (event ->> 'outcome'), true)
$$;

-- Triggers put the delivery in the transaction that ends the work, whichever statement that is.
CREATE FUNCTION notify_of_work() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM add_webhook_delivery(NEW.project_id, NULL, NEW.id, NEW.notify,
        ending_of(NEW.id) || jsonb_build_object('type', TG_ARGV[0]));
    RETURN NULL;
END $$;

CREATE TRIGGER notify_of_work AFTER UPDATE OF state ON jobs FOR EACH ROW
    WHEN (NEW.notify IS NOT NULL AND OLD.state IN ('queued', 'running') AND NEW.state NOT IN ('queued', 'running'))
    EXECUTE FUNCTION notify_of_work('job.ended');
CREATE TRIGGER notify_of_work AFTER UPDATE OF state ON sweeps FOR EACH ROW
    WHEN (NEW.notify IS NOT NULL AND OLD.state IN ('queued', 'running') AND NEW.state NOT IN ('queued', 'running'))
    EXECUTE FUNCTION notify_of_work('sweep.ended');

CREATE FUNCTION notify_of_run() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM add_webhook_delivery(project_id, id, NEW.work_id, notify,
        coalesce(ending_of(NEW.work_id), jsonb_build_object('state', NEW.outcome, 'reason', NEW.reason))
        || jsonb_build_object(
            'type', 'run.ended', 'outcome', NEW.final_outcome, 'scheduleId', id, 'schedule', name, 'runId', NEW.id,
            'dueAt', to_char(NEW.due_at AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')))
    FROM schedules WHERE id = NEW.schedule_id AND notify IS NOT NULL;
    RETURN NULL;
END $$;

CREATE TRIGGER notify_of_unstarted_run AFTER INSERT ON schedule_runs FOR EACH ROW
    WHEN (NEW.final_outcome IS NOT NULL) EXECUTE FUNCTION notify_of_run();
CREATE TRIGGER notify_of_run AFTER UPDATE OF final_outcome ON schedule_runs FOR EACH ROW
    WHEN (OLD.final_outcome IS NULL AND NEW.final_outcome IS NOT NULL) EXECUTE FUNCTION notify_of_run();
