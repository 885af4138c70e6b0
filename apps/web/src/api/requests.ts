import { client } from './server.js';
import type { Work } from './work.js';

/** A reference is `jobs/ID` or `sweeps/ID`, as in the address of its page. */
function partsOf(reference: string): { isSweep: boolean; id: string } {
  const [kind, id = ''] = reference.split('/');
  return { isSweep: kind === 'sweeps', id };
}

export function readWork(reference: string): Promise<Work> {
  const { isSweep, id } = partsOf(reference);
  return isSweep ? client.getSweep(id) : client.getJob(id);
}

/** What a job or a sweep was asked. */
export async function readRequestOf(reference: string): Promise<Record<string, unknown>> {
  const { isSweep, id } = partsOf(reference);
  return { ...(await (isSweep ? client.getSweepRequest(id) : client.getJobRequest(id))) };
}
