CREATE TABLE "datasets" (
    "project_id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "last_version" INTEGER NOT NULL,

    CONSTRAINT "datasets_pkey" PRIMARY KEY ("project_id","name")
);

CREATE TABLE "dataset_versions" (
    "id" UUID NOT NULL,
    "project_id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "version" INTEGER NOT NULL,
    "hash" TEXT NOT NULL,
    "summary" JSONB NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "dataset_versions_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "schedules" (
    "id" UUID NOT NULL,
    "project_id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "cron" TEXT NOT NULL,
    "time_zone" TEXT NOT NULL,
    "missed_runs" TEXT NOT NULL,
    "overlap" TEXT NOT NULL,
    "max_dataset_age_hours" DOUBLE PRECISION,
    "max_last_row_age_days" DOUBLE PRECISION,
    "target" TEXT NOT NULL,
    "dataset_name" TEXT,
    "dataset_version" INTEGER,
    "next_due_at" TIMESTAMPTZ(3),
    "revision" INTEGER NOT NULL DEFAULT 0,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updated_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "schedules_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "schedule_runs" (
    "id" UUID NOT NULL,
    "schedule_id" UUID NOT NULL,
    "trigger" TEXT NOT NULL,
    "due_at" TIMESTAMPTZ(3) NOT NULL,
    "outcome" TEXT NOT NULL,
    "reason" TEXT,
    "work_id" UUID,
    "dataset" JSONB,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "schedule_runs_pkey" PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "dataset_versions_project_id_name_version_key" ON "dataset_versions"("project_id", "name", "version");

CREATE INDEX "schedules_next_due_at_idx" ON "schedules"("next_due_at");

CREATE UNIQUE INDEX "schedules_project_id_name_key" ON "schedules"("project_id", "name");

CREATE UNIQUE INDEX "schedule_runs_work_id_key" ON "schedule_runs"("work_id");

CREATE INDEX "schedule_runs_schedule_id_id_idx" ON "schedule_runs"("schedule_id", "id");

CREATE UNIQUE INDEX "schedule_runs_schedule_id_due_at_key" ON "schedule_runs"("schedule_id", "due_at") WHERE (trigger = 'cron'::text);

ALTER TABLE "datasets" ADD CONSTRAINT "datasets_project_id_fkey" FOREIGN KEY ("project_id") REFERENCES "projects"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "dataset_versions" ADD CONSTRAINT "dataset_versions_project_id_name_fkey" FOREIGN KEY ("project_id", "name") REFERENCES "datasets"("project_id", "name") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "schedules" ADD CONSTRAINT "schedules_project_id_fkey" FOREIGN KEY ("project_id") REFERENCES "projects"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "schedule_runs" ADD CONSTRAINT "schedule_runs_schedule_id_fkey" FOREIGN KEY ("schedule_id") REFERENCES "schedules"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- The rest cannot be said in the Prisma schema.

CREATE TRIGGER delete_documents AFTER DELETE ON dataset_versions FOR EACH ROW EXECUTE FUNCTION delete_documents();
CREATE TRIGGER delete_documents AFTER DELETE ON schedules FOR EACH ROW EXECUTE FUNCTION delete_documents();
