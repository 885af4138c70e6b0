import { isOutage, isUnfinished } from '@coneyard/client';
import type { Overview, WorkInfo } from '@coneyard/models';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import type { UseQueryResult } from '@tanstack/react-query';
import { useState } from 'react';
import { client, hasStatus, SESSION } from './server.js';

const BUSY_MS = 1000;
const CALM_MS = 3000;

/** Reads now and every few seconds while the tab is visible. What was read stays shown while the key changes. */
export function useLive<Data>(
  key: unknown[],
  read: () => Promise<Data>,
  isBusy?: (data: Data) => boolean,
): UseQueryResult<Data> {
  return useQuery({
    queryKey: key,
    queryFn: read,
    placeholderData: keepPreviousData,
    refetchInterval: ({ state: { data } }) => (data !== undefined && isBusy?.(data) ? BUSY_MS : CALM_MS),
  });
}

/** Reads a part of a job or sweep, which can change only until that has ended. */
export function usePart<Data>(
  work: WorkInfo,
  key: unknown[],
  read: () => Promise<Data>,
): UseQueryResult<Data> {
  const isChanging = isUnfinished(work);
  return useQuery({
    queryKey: [work.id, work.finishedAt, ...key],
    queryFn: read,
    placeholderData: keepPreviousData,
    staleTime: isChanging ? 0 : Infinity,
    refetchInterval: ({ state }) => (isChanging || isOutage(state.error) ? CALM_MS : false),
  });
}

/** Reads what cannot change as long as its key stays the same. */
export function useFixed<Data>(key: unknown[], read: () => Promise<Data>): UseQueryResult<Data> {
  return useQuery({
    queryKey: key,
    queryFn: read,
    staleTime: 'static',
    refetchInterval: ({ state }) => isOutage(state.error) && CALM_MS,
  });
}

/** The last error. A query that has never had data forgets it each time it asks again, which would flicker. */
export function useFailure({ data, error, isFetched }: UseQueryResult): Error | null {
  const [failure, setFailure] = useState(error);
  const isAskingAgain = isFetched && !error && data === undefined;
  if (!isAskingAgain && failure !== error) setFailure(error);
  return isAskingAgain ? failure : error;
}

/** Who is signed in, and whether the server answers. */
export function useSession(): UseQueryResult<Overview> {
  return useQuery({
    queryKey: SESSION,
    queryFn: () => client.getOverview(),
    refetchInterval: ({ state }) => !hasStatus(state.error, 401) && CALM_MS,
    refetchOnWindowFocus: false,
    refetchOnMount: false,
  });
}

export function useCanWrite(): boolean {
  return useSession().data?.readOnly === false;
}
