import {
  healthSchema,
  overviewSchema,
  readinessSchema,
  storageSchema,
  workerListSchema,
  type StorageInfo,
  type Overview,
  type Readiness,
  type WorkerInfo,
} from '@coneyard/models';
import { Controller, type StreamableFile } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Registry } from 'prom-client';
import { z } from 'zod';
import { Route, WhoCalls, type Caller } from '../http/route.js';
import { ready } from '../http/send.js';
import { ApiMetrics } from '../monitoring/metrics.js';
import { OpenApi } from './openapi.js';
import { SystemService } from './system.service.js';

@ApiTags('operations')
@Controller()
export class SystemController {
  constructor(
    private readonly system: SystemService,
    private readonly metrics: ApiMetrics,
    private readonly openApi: OpenApi,
  ) {}

  @Route('GET', 'v1/overview', {
    id: 'getOverview',
    summary: "Get the key's project and its unfinished work",
    reply: overviewSchema,
  })
  overview(@WhoCalls() caller: Caller): Promise<Overview> {
    return this.system.overview(caller);
  }

  @Route('GET', 'v1/storage', {
    id: 'getStorage',
    summary: 'Get what the project stores, and its quota',
    reply: storageSchema,
  })
  storage(@WhoCalls() caller: Caller): Promise<StorageInfo> {
    return this.system.storage(caller);
  }

  @Route('GET', 'v1/workers', {
    id: 'listWorkers',
    summary: 'List the live workers',
    reply: workerListSchema,
  })
  workers(): Promise<{ items: WorkerInfo[] }> {
    return this.system.workers();
  }

  @Route('GET', 'healthz', {
    id: 'getHealth',
    summary: 'Whether the process is alive',
    access: 'public',
    reply: healthSchema,
  })
  health(): { status: 'ok' } {
    return { status: 'ok' };
  }

  @Route('GET', 'readyz', {
    id: 'getReadiness',
    summary: 'Whether work can be accepted',
    access: 'public',
    reply: readinessSchema,
  })
  readiness(): Promise<Readiness> {
    return this.system.readiness();
  }

  @Route('GET', 'metrics', {
    id: 'getMetrics',
    summary: 'Get Prometheus metrics',
    access: 'public',
    reply: { 'text/plain': null },
  })
  async prometheus(): Promise<StreamableFile> {
    return ready(Buffer.from(await this.metrics.text()), Registry.PROMETHEUS_CONTENT_TYPE);
  }

  @Route('GET', 'openapi.json', {
    id: 'getOpenApi',
    summary: 'Get this description',
    access: 'public',
    reply: z.looseObject({}),
  })
  description(): StreamableFile {
    return ready(this.openApi.text);
  }
}
