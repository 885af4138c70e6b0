import type { Overview, Readiness, StorageInfo, WorkerInfo } from '@coneyard/models';
import { VERSION, type Config } from '@coneyard/runtime';
import { Store } from '@coneyard/store';
import { Inject, Injectable } from '@nestjs/common';
import { unavailable } from '../http/problem.js';
import type { Caller } from '../http/route.js';
import { CONFIG } from '../tokens.js';
import { Quota } from '../work/quota.js';

@Injectable()
export class SystemService {
  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly store: Store,
    private readonly quota: Quota,
  ) {}

  async overview({ project, readOnly }: Caller): Promise<Overview> {
    const [work, queuedPoints] = await Promise.all([
      this.store.statistics.unfinishedWork(project),
      this.store.sweeps.countUnfinishedPoints(project),
    ]);
    return { project, readOnly, auth: this.config.auth, version: VERSION, ...work, queuedPoints };
  }

  storage({ project }: Caller): Promise<StorageInfo> {
    return this.quota.storage.usage(project);
  }

  async workers(): Promise<{ items: WorkerInfo[] }> {
    return { items: await this.store.workers.listLive() };
  }

  async readiness(): Promise<Readiness> {
    const { database, queue } = await this.store.probe();
    if (!database) throw unavailable('the database is not available, or "coneyard migrate" has not been run');
    return { status: queue ? 'ok' : 'degraded', database: 'up', queue: queue ? 'up' : 'down' };
  }
}
