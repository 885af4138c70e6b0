CREATE TABLE "table_readers" (
    "job_id" UUID NOT NULL,
    "table_id" UUID NOT NULL,

    CONSTRAINT "table_readers_pkey" PRIMARY KEY ("job_id")
);

CREATE TABLE "discarded_tables" (
    "id" UUID NOT NULL,
    "project_id" TEXT NOT NULL,

    CONSTRAINT "discarded_tables_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "table_readers_table_id_idx" ON "table_readers"("table_id");

ALTER TABLE "table_readers" ADD CONSTRAINT "table_readers_job_id_fkey" FOREIGN KEY ("job_id") REFERENCES "jobs"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- The rest cannot be said in the Prisma schema.

-- A new reader holds a lock on the version's row, so it has either committed by now or will find no version.
CREATE FUNCTION discard_table() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF EXISTS (SELECT FROM table_readers WHERE table_id = OLD.id) THEN
        INSERT INTO discarded_tables (id, project_id) VALUES (OLD.id, OLD.project_id);
    ELSE
        DELETE FROM documents WHERE owner_id = OLD.id;
    END IF;
    RETURN NULL;
END $$;

DROP TRIGGER delete_documents ON dataset_versions;
CREATE TRIGGER discard_table AFTER DELETE ON dataset_versions FOR EACH ROW EXECUTE FUNCTION discard_table();
