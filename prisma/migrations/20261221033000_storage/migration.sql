ALTER TABLE "jobs"
    ADD COLUMN "input_bytes" DOUBLE PRECISION NOT NULL DEFAULT 0,
    ADD COLUMN "output_bytes" DOUBLE PRECISION NOT NULL DEFAULT 0;

ALTER TABLE "sweeps"
    ADD COLUMN "keep" TEXT NOT NULL DEFAULT 'duals',
    ADD COLUMN "input_bytes" DOUBLE PRECISION NOT NULL DEFAULT 0,
    ADD COLUMN "output_bytes" DOUBLE PRECISION NOT NULL DEFAULT 0,
    ADD COLUMN "point_bytes" DOUBLE PRECISION NOT NULL DEFAULT 0;

-- What earlier work takes, with the same allowances for rows and indexes as new work gets.
UPDATE jobs SET input_bytes = 1000 + sizes.input, output_bytes = sizes.output
FROM (
    SELECT owner_id,
        coalesce(sum(octet_length(bytes)) FILTER (WHERE kind NOT IN ('result', 'trace')), 0) AS input,
        coalesce(sum(octet_length(bytes)) FILTER (WHERE kind IN ('result', 'trace')), 0) AS output
    FROM documents GROUP BY owner_id) AS sizes
WHERE owner_id = id;

UPDATE sweeps SET
    input_bytes = 1000 + (SELECT coalesce(sum(octet_length(bytes)), 0) FROM documents WHERE owner_id = id),
    output_bytes = (
        SELECT coalesce(sum(150 + octet_length(summary) + octet_length(solution)), 0)
        FROM sweep_points WHERE sweep_id = id);
