import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useId } from 'react';
import { listDatasets } from '../api/lists.js';
import { readRequestOf } from '../api/requests.js';
import type { Json } from '../forms/paths.js';
import { freshRequest } from './request.js';

/** What a form starts from: another form's draft, the request of a job or sweep, or the defaults. */
export async function startingRequest({ from, dataset }: Record<string, string | undefined>): Promise<Json> {
  const handedOver = history.state?.request as Json | undefined;
  if (handedOver) return handedOver;
  if (from) return readRequestOf(from);
  const series = (await listDatasets())
    .filter(({ kind }) => kind !== 'values')
    .sort((a, b) => b.createdAt.localeCompare(a.createdAt));
  return freshRequest(series.find(({ name }) => name === dataset) ?? series[0]);
}

/** Reads once for each visit, since a form must not change under the user's hands. */
export function useOnce<Data>(read: () => Promise<Data>): UseQueryResult<Data> {
  return useQuery({ queryKey: ['once', useId()], queryFn: read, staleTime: 'static', gcTime: 0 });
}
