import type { ReactNode } from 'react';
import { useFixed } from '../api/hooks.js';
import { client } from '../api/server.js';
import { isSweep, type Work } from '../api/work.js';
import { sentence } from '../formatting/text.js';
import type { Trouble } from './digest.js';

async function readInfeasibility(work?: Work): Promise<string | null> {
  if (work?.kind !== 'portfolio' || work.state !== 'completed') return null;
  if (!isSweep(work)) return (await client.getJobSolution(work.id)).infeasibility?.message ?? null;
  return work.statuses.optimal ? null : ((await client.getPoint(work.id, 0)).infeasibility?.message ?? null);
}

/** What went wrong. An infeasible portfolio's Result says it best, and is fetched only for the rows in view. */
export function Reason({ work, reason }: Trouble): ReactNode {
  const { data } = useFixed(['infeasibility', work?.id, work?.finishedAt], () => readInfeasibility(work));
  return data ? sentence(data) : reason;
}
