import {
  healthSchema,
  overviewSchema,
  readinessSchema,
  workerListSchema,
  type Overview,
  type Readiness,
  type WorkerInfo,
} from '@coneyard/models';
import { VERSION, type Config } from '@coneyard/runtime';
import { Store } from '@coneyard/store';
import { Controller, Inject, type StreamableFile } from '@nestjs/common';
import { Registry } from 'prom-client';
import { z } from 'zod';
import { unavailable } from '../http/problem.js';
import { Route, WhoCalls, type Caller } from '../http/route.js';
import { ready } from '../http/send.js';
import { CONFIG } from '../tokens.js';
import { ApiMetrics } from './metrics.js';
import { OpenApi } from './openapi.js';

@Controller()
export class SystemController {
  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly store: Store,
    private readonly metrics: ApiMetrics,
    private readonly openApi: OpenApi,
  ) {}

  @Route('GET', 'v1/overview', {
    id: 'getOverview',
    summary: "Get the key's project and its unfinished work",
    reply: overviewSchema,
  })
  async overview(@WhoCalls() { project, readOnly }: Caller): Promise<Overview> {
    const [work, queuedPoints] = await Promise.all([
      this.store.statistics.unfinishedWork(project),
      this.store.sweeps.countUnfinishedPoints(project),
    ]);
    return { project, readOnly, auth: this.config.auth, version: VERSION, ...work, queuedPoints };
  }

  @Route('GET', 'v1/workers', {
    id: 'listWorkers',
    summary: 'List the live workers',
    reply: workerListSchema,
  })
  async workers(): Promise<{ items: WorkerInfo[] }> {
    return { items: await this.store.workers.listLive() };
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
  async readiness(): Promise<Readiness> {
    const { database, queue } = await this.store.probe();
    if (!database) throw unavailable('the database is not available, or "coneyard migrate" has not been run');
    return { status: queue ? 'ok' : 'degraded', database: 'up', queue: queue ? 'up' : 'down' };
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
