import { allItems } from '@coneyard/client';
import type { DatasetInfo } from '@coneyard/models';
import type { UseQueryResult } from '@tanstack/react-query';
import { useLive } from './hooks.js';
import { client } from './server.js';

export function listDatasets(): Promise<DatasetInfo[]> {
  return allItems((cursor) => client.listDatasets({ cursor, limit: 1000 }));
}

export function useDatasets(): UseQueryResult<DatasetInfo[]> {
  return useLive(['datasets'], listDatasets);
}
