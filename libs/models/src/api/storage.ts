import { z } from 'zod';

/** The bytes of a project, or of one kind of its data, in the database. */
const bytes = z.number().min(0);

export const storageSchema = z.object({
  usedBytes: bytes.describe('All of the three below.'),
  limitBytes: bytes.nullable().describe('The quota, if there is one.'),
  jobs: bytes.describe('With the expected results of unfinished jobs.'),
  sweeps: bytes.describe('With the expected points of unfinished sweeps.'),
  datasets: bytes,
});
export type StorageInfo = z.infer<typeof storageSchema>;

const UNITS = ['bytes', 'kB', 'MB', 'GB', 'TB'];

/** With three digits, in powers of 1,000. */
export function formatBytes(count: number): string {
  const rounded = Number(count.toPrecision(3));
  const power = Math.min(Math.floor(Math.log10(Math.max(rounded, 1)) / 3), UNITS.length - 1);
  return `${rounded / 1000 ** power} ${UNITS[power]}`;
}
