import type { Config, Logger } from '@coneyard/runtime';
import { Store } from '@coneyard/store';
import { Module, type DynamicModule } from '@nestjs/common';
import { APP_FILTER, APP_GUARD } from '@nestjs/core';
import { ApiKeyGuard } from './access/api-key.guard.js';
import { ApiKeys } from './access/api-keys.js';
import { DatasetsModule } from './datasets/datasets.module.js';
import { ProblemFilter } from './http/problem.js';
import { JobsModule } from './jobs/jobs.module.js';
import { ApiMetrics } from './monitoring/metrics.js';
import { OptServerModule } from './optserver/optserver.module.js';
import { SchedulesModule } from './schedules/schedules.module.js';
import { SweepsModule } from './sweeps/sweeps.module.js';
import { SystemModule } from './system/system.module.js';
import { Threads } from './threads/threads.js';
import { CONFIG, LOGGER } from './tokens.js';
import { BodyReader } from './uploads/body-reader.js';
import { WebhooksModule } from './webhooks/webhooks.module.js';
import { Endings } from './work/endings.js';
import { KeptRequests } from './work/kept-requests.js';
import { Quota } from './work/quota.js';
import { Submissions } from './work/submissions.js';

@Module({
  imports: [
    JobsModule,
    SweepsModule,
    DatasetsModule,
    SchedulesModule,
    OptServerModule,
    SystemModule,
    WebhooksModule,
  ],
  providers: [
    { provide: APP_GUARD, useClass: ApiKeyGuard },
    { provide: APP_FILTER, useClass: ProblemFilter },
  ],
})
export class AppModule {
  /** What it provides, every module may inject. */
  static using(config: Config, logger: Logger, store: Store): DynamicModule {
    const providers = [
      { provide: CONFIG, useValue: config },
      { provide: LOGGER, useValue: logger },
      { provide: Store, useValue: store },
      ...[ApiKeys, ApiMetrics, BodyReader, Endings, KeptRequests, Quota, Submissions, Threads],
    ];
    return { module: AppModule, global: true, providers, exports: providers };
  }
}
