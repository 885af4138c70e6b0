import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useId } from 'react';
import { listDatasets } from '../api/lists.js';
import { readRequestOf } from '../api/requests.js';
import { withValue, type Json } from '../forms/paths.js';
import { freshRequest } from './request.js';

/** Without the label that ties work to a schedule, and without the defaults that a run fills in. */
function asOwnRequest({ priority, options, ...request }: Json): Json {
  const hasOptions = Object.keys(options ?? {}).length > 0;
  return {
    ...withValue(request, ['labels', 'schedule'], undefined),
    ...(priority ? { priority } : {}),
    ...(hasOptions && { options }),
  };
}

/** What a form starts from: another form's draft, the request of a job or sweep, or the defaults. */
export async function startingRequest({ from, dataset }: Record<string, string | undefined>): Promise<Json> {
  const handedOver = history.state?.request as Json | undefined;
  if (handedOver) return handedOver;
  if (from) return asOwnRequest(await readRequestOf(from));
  const series = (await listDatasets())
    .filter(({ kind }) => kind !== 'values')
    .sort((a, b) => b.createdAt.localeCompare(a.createdAt));
  return freshRequest(series.find(({ name }) => name === dataset) ?? series[0]);
}

/** Reads once for each visit, since a form must not change under the user's hands. */
export function useOnce<Data>(read: () => Promise<Data>): UseQueryResult<Data> {
  return useQuery({ queryKey: ['once', useId()], queryFn: read, staleTime: 'static', gcTime: 0 });
}
