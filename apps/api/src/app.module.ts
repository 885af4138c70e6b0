import type { Config, Logger } from '@coneyard/runtime';
import { Store } from '@coneyard/store';
import { Module, type DynamicModule } from '@nestjs/common';
import { Gate } from './access/gate.js';
import { DatasetsModule } from './datasets/datasets.module.js';
import { JobsModule } from './jobs/jobs.module.js';
import { SchedulesModule } from './schedules/schedules.module.js';
import { SweepsModule } from './sweeps/sweeps.module.js';
import { ApiMetrics } from './system/metrics.js';
import { OpenApi } from './system/openapi.js';
import { SystemController } from './system/system.controller.js';
import { Threads } from './threads/threads.js';
import { CONFIG, LOGGER } from './tokens.js';
import { Endings } from './work/endings.js';
import { Quota } from './work/quota.js';
import { Submissions } from './work/submissions.js';

@Module({
  imports: [JobsModule, SweepsModule, DatasetsModule, SchedulesModule],
  controllers: [SystemController],
})
export class AppModule {
  /** What it provides, every module may inject. */
  static using(config: Config, logger: Logger, store: Store): DynamicModule {
    const providers = [
      { provide: CONFIG, useValue: config },
      { provide: LOGGER, useValue: logger },
      { provide: Store, useValue: store },
      ...[ApiMetrics, Endings, Gate, OpenApi, Quota, Submissions, Threads],
    ];
    return { module: AppModule, global: true, providers, exports: providers };
  }
}
