import type { WorkerInfo } from '@coneyard/models';
import { Alert, Code } from '@mantine/core';
import type { UseQueryResult } from '@tanstack/react-query';
import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { useLive } from '../api/hooks.js';
import { client } from '../api/server.js';

export function useWorkers(): UseQueryResult<WorkerInfo[]> {
  return useLive(['workers'], async () => (await client.listWorkers()).items);
}

/** For a page that shows work which is waiting. */
export function NoWorkerWarning(): ReactNode {
  if (useWorkers().data?.length !== 0) return null;
  return (
    <Alert color="yellow" icon={<TriangleAlert />} title="No worker is running">
      Work waits until one starts. Unless an autoscaler does that, run <Code>coneyard worker</Code>.
    </Alert>
  );
}
