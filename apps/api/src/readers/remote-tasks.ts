import { readRemoteTask } from '@coneyard/formats';
import type { Limits } from '@coneyard/models';
import type { NewJob } from '@coneyard/store';
import { packJson } from '@coneyard/store/codec';
import { problemJob } from './submissions.js';

/** A task from one of MOSEK's clients, as a job that remembers how to answer it. */
export function readRemoteJob({ bytes }: { bytes: Uint8Array }, limits: Limits): NewJob {
  const { problem, layout, options } = readRemoteTask(bytes, { limits });
  const job = problemJob(problem, { options, labels: { client: 'mosek' } }, { bytes });
  return { ...job, documents: { ...job.documents, layout: packJson(layout) } };
}
