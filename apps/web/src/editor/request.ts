import type { JobRequest } from '@coneyard/client';
import type { DatasetInfo, Sweep } from '@coneyard/models';
import { client } from '../api/server.js';
import type { Work } from '../api/work.js';
import { isRecord, withValue, type Json } from '../forms/paths.js';

const YEAR_MS = 365.25 * 86_400_000;
const USUAL_PERIODS = [365, 252, 52, 12, 4, 1];

export function isSweepRequest(request: Json): boolean {
  return 'grid' in request || 'points' in request || 'accounts' in request;
}

export function submitRequest(request: Json): Promise<Work> {
  return isSweepRequest(request)
    ? client.submitSweep(request as Sweep)
    : client.submitJob(request as JobRequest);
}

/** Trading days, weeks, months or the like: whichever is nearest to how often the dataset has a row. */
export function periodsPerYearOf({ rows, from, to }: DatasetInfo): number | undefined {
  const rate = ((rows - 1) * YEAR_MS) / (Date.parse(to ?? '') - Date.parse(from ?? ''));
  if (!Number.isFinite(rate) || rate <= 0) return undefined;
  const distance = (periods: number) => Math.abs(Math.log(periods / rate));
  return USUAL_PERIODS.toSorted((a, b) => distance(a) - distance(b))[0];
}

export function withDataset(request: Json, dataset: DatasetInfo): Json {
  const named = withValue(request, ['portfolio', 'data', 'dataset'], dataset.name);
  const newest = withValue(named, ['portfolio', 'data', 'version'], undefined);
  return withValue(newest, ['portfolio', 'data', 'periodsPerYear'], periodsPerYearOf(dataset));
}

/** A portfolio that has a solution on any prices. */
export function freshRequest(dataset?: DatasetInfo): Json {
  const portfolio = { data: { estimator: 'ledoit_wolf' }, objective: { type: 'utility', riskAversion: 3 } };
  return dataset ? withDataset({ portfolio }, dataset) : { portfolio };
}

/** What was pasted, as a request. A bare portfolio or problem is taken for what it is. */
export function readRequest(text: string): Json {
  const pasted: unknown = JSON.parse(text.replace(/^\ufeff/, ''));
  if (!isRecord(pasted)) throw new Error('expected an object, in braces');
  if ('variables' in pasted) return { problem: pasted };
  return 'data' in pasted || 'objective' in pasted ? { portfolio: pasted } : pasted;
}

/** Indented, but with each list of numbers on one line. A line break never stands inside a JSON string. */
export function requestText(request: Json): string {
  return JSON.stringify(request, null, 2).replace(/\[\n[^[\]{}"]*\]/g, (list) =>
    list.replace(/\s+/g, '').replaceAll(',', ', '),
  );
}
