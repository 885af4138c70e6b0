CREATE TYPE "state" AS ENUM ('queued', 'running', 'completed', 'failed', 'cancelled');

CREATE TABLE "projects" (
    "id" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "projects_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "api_keys" (
    "id" TEXT NOT NULL,
    "project_id" TEXT NOT NULL,
    "name" TEXT,
    "hash" TEXT NOT NULL,
    "read_only" BOOLEAN NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "revoked_at" TIMESTAMPTZ(3),

    CONSTRAINT "api_keys_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "jobs" (
    "id" UUID NOT NULL,
    "project_id" TEXT NOT NULL,
    "name" TEXT,
    "kind" TEXT NOT NULL,
    "labels" JSONB NOT NULL,
    "priority" INTEGER NOT NULL,
    "options" JSONB NOT NULL,
    "size" JSONB NOT NULL,
    "dataset" JSONB,
    "idempotency_key" TEXT,
    "request_hash" TEXT,
    "state" "state" NOT NULL DEFAULT 'queued',
    "status" TEXT,
    "termination" TEXT,
    "primal_objective" DOUBLE PRECISION,
    "dual_objective" DOUBLE PRECISION,
    "iterations" INTEGER,
    "solve_seconds" DOUBLE PRECISION,
    "error" TEXT,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "delivery" INTEGER NOT NULL DEFAULT 0,
    "token" UUID,
    "lease_until" TIMESTAMPTZ(3),
    "worker_id" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "started_at" TIMESTAMPTZ(3),
    "finished_at" TIMESTAMPTZ(3),

    CONSTRAINT "jobs_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "sweeps" (
    "id" UUID NOT NULL,
    "project_id" TEXT NOT NULL,
    "name" TEXT,
    "kind" TEXT NOT NULL,
    "labels" JSONB NOT NULL,
    "priority" INTEGER NOT NULL,
    "options" JSONB NOT NULL,
    "parameters" JSONB NOT NULL,
    "shape" JSONB,
    "dataset" JSONB,
    "idempotency_key" TEXT,
    "request_hash" TEXT,
    "state" "state" NOT NULL DEFAULT 'queued',
    "total" INTEGER NOT NULL,
    "cursor" INTEGER NOT NULL DEFAULT 0,
    "finished" INTEGER NOT NULL DEFAULT 0,
    "failed" INTEGER NOT NULL DEFAULT 0,
    "optimal" INTEGER NOT NULL DEFAULT 0,
    "infeasible" INTEGER NOT NULL DEFAULT 0,
    "unbounded" INTEGER NOT NULL DEFAULT 0,
    "unknown" INTEGER NOT NULL DEFAULT 0,
    "iterations" DOUBLE PRECISION NOT NULL DEFAULT 0,
    "solve_seconds" DOUBLE PRECISION NOT NULL DEFAULT 0,
    "points_per_run" INTEGER NOT NULL DEFAULT 1,
    "error" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "started_at" TIMESTAMPTZ(3),
    "finished_at" TIMESTAMPTZ(3),

    CONSTRAINT "sweeps_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "sweep_runs" (
    "id" UUID NOT NULL,
    "sweep_id" UUID NOT NULL,
    "indices" INTEGER[],
    "size" INTEGER NOT NULL,
    "state" "state" NOT NULL DEFAULT 'queued',
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "delivery" INTEGER NOT NULL DEFAULT 0,
    "token" UUID,
    "lease_until" TIMESTAMPTZ(3),
    "worker_id" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "sweep_runs_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "returned_points" (
    "sweep_id" UUID NOT NULL,
    "index" INTEGER NOT NULL,

    CONSTRAINT "returned_points_pkey" PRIMARY KEY ("sweep_id","index")
);

CREATE TABLE "sweep_points" (
    "sweep_id" UUID NOT NULL,
    "index" INTEGER NOT NULL,
    "state" "state" NOT NULL,
    "status" TEXT,
    "termination" TEXT,
    "primal_objective" DOUBLE PRECISION,
    "solve_seconds" DOUBLE PRECISION,
    "iterations" INTEGER,
    "error" TEXT,
    "summary" TEXT NOT NULL,
    "solution" BYTEA NOT NULL,

    CONSTRAINT "sweep_points_pkey" PRIMARY KEY ("sweep_id","index")
);

CREATE TABLE "discarded_sweeps" (
    "id" UUID NOT NULL,

    CONSTRAINT "discarded_sweeps_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "documents" (
    "owner_id" UUID NOT NULL,
    "kind" TEXT NOT NULL,
    "part" INTEGER NOT NULL,
    "bytes" BYTEA NOT NULL,

    CONSTRAINT "documents_pkey" PRIMARY KEY ("owner_id","kind","part")
);

CREATE TABLE "workers" (
    "id" TEXT NOT NULL,
    "host" TEXT NOT NULL,
    "threads" INTEGER NOT NULL,
    "busy" INTEGER NOT NULL,
    "memory_bytes" DOUBLE PRECISION NOT NULL,
    "version" TEXT NOT NULL,
    "started_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "seen_at" TIMESTAMPTZ(3) NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "workers_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "chores" (
    "name" TEXT NOT NULL,
    "started_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "chores_pkey" PRIMARY KEY ("name")
);

CREATE UNIQUE INDEX "api_keys_hash_key" ON "api_keys"("hash");

CREATE INDEX "jobs_project_id_id_idx" ON "jobs"("project_id", "id");

CREATE INDEX "jobs_state_project_id_id_idx" ON "jobs"("state", "project_id", "id");

CREATE INDEX "jobs_finished_at_idx" ON "jobs"("finished_at") WHERE (finished_at IS NOT NULL);

CREATE UNIQUE INDEX "jobs_project_id_idempotency_key_key" ON "jobs"("project_id", "idempotency_key") WHERE (idempotency_key IS NOT NULL);

CREATE INDEX "sweeps_project_id_id_idx" ON "sweeps"("project_id", "id");

CREATE INDEX "sweeps_state_project_id_id_idx" ON "sweeps"("state", "project_id", "id");

CREATE UNIQUE INDEX "sweeps_project_id_idempotency_key_key" ON "sweeps"("project_id", "idempotency_key") WHERE (idempotency_key IS NOT NULL);

CREATE INDEX "sweep_runs_sweep_id_idx" ON "sweep_runs"("sweep_id");

CREATE INDEX "sweep_points_unsolved_idx" ON "sweep_points"("sweep_id", "index") WHERE (status IS DISTINCT FROM 'optimal'::text);

ALTER TABLE "api_keys" ADD CONSTRAINT "api_keys_project_id_fkey" FOREIGN KEY ("project_id") REFERENCES "projects"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "jobs" ADD CONSTRAINT "jobs_project_id_fkey" FOREIGN KEY ("project_id") REFERENCES "projects"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "sweeps" ADD CONSTRAINT "sweeps_project_id_fkey" FOREIGN KEY ("project_id") REFERENCES "projects"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "sweep_runs" ADD CONSTRAINT "sweep_runs_sweep_id_fkey" FOREIGN KEY ("sweep_id") REFERENCES "sweeps"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "returned_points" ADD CONSTRAINT "returned_points_sweep_id_fkey" FOREIGN KEY ("sweep_id") REFERENCES "sweeps"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- The rest cannot be said in the Prisma schema.

INSERT INTO projects (id) VALUES ('default');

-- Large documents arrive compressed and doubles hardly compress, so Postgres need not try.
ALTER TABLE documents ALTER bytes SET STORAGE EXTERNAL, SET (toast_tuple_target = 8160);
ALTER TABLE sweep_points
    ALTER summary SET STORAGE EXTERNAL,
    ALTER solution SET STORAGE EXTERNAL,
    SET (toast_tuple_target = 8160);

CREATE FUNCTION delete_documents() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    DELETE FROM documents WHERE owner_id = OLD.id;
    RETURN NULL;
END $$;

CREATE TRIGGER delete_documents AFTER DELETE ON jobs FOR EACH ROW EXECUTE FUNCTION delete_documents();
CREATE TRIGGER delete_documents AFTER DELETE ON sweeps FOR EACH ROW EXECUTE FUNCTION delete_documents();

CREATE FUNCTION discard_points() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO discarded_sweeps (id) VALUES (OLD.id);
    RETURN NULL;
END $$;

CREATE TRIGGER discard_points AFTER DELETE ON sweeps FOR EACH ROW EXECUTE FUNCTION discard_points();

-- How many threads could be busy now: one for each unfinished job and each run that a sweep still needs.
CREATE FUNCTION coneyard_backlog() RETURNS bigint LANGUAGE sql STABLE AS $$
    SELECT (SELECT count(*) FROM jobs WHERE state IN ('queued', 'running'))
         + (SELECT coalesce(sum(ceil((total - finished)::numeric / points_per_run)), 0)::bigint
            FROM sweeps WHERE state IN ('queued', 'running'))
$$;
