import { parseJson, readText } from '@coneyard/formats';
import { InputError, isObject, MAX_BULK_JOBS, parseWith, type Limits } from '@coneyard/models';
import type { NewJob } from '@coneyard/store';
import { z } from 'zod';
import { readProblemRequest, type Submission } from './submissions.js';

const listSchema = z.strictObject({
  jobs: z.array(z.unknown()).min(1, 'needs a job').max(MAX_BULK_JOBS, `holds at most ${MAX_BULK_JOBS} jobs`),
});

interface Refusal {
  message: string;
  field?: string;
}

/** Makes a refusal of one job say which it is. */
export function placed(place: number, { message, field }: Refusal): Required<Refusal> {
  const job = `jobs[${place}]`;
  const namesField = field && message.startsWith(field);
  return { message: `${job}${namesField ? '.' : ': '}${message}`, field: field ? `${job}.${field}` : job };
}

/** Reads a list of job requests. A portfolio may need datasets, so its request is returned to be read by itself. */
export function readJobs(submission: Submission, limits: Limits): (NewJob | Uint8Array)[] {
  const { jobs } = parseWith(listSchema, parseJson(readText(submission.bytes, limits), limits));
  return jobs.map((request, place) => {
    try {
      if (isObject(request) && 'portfolio' in (request as object))
        return Buffer.from(JSON.stringify(request));
      return readProblemRequest(request, submission, limits);
    } catch (error) {
      throw error instanceof InputError ? Object.assign(error, placed(place, error)) : error;
    }
  });
}
