import { Module } from '@nestjs/common';
import { JobsModule } from '../jobs/jobs.module.js';
import { SweepsModule } from '../sweeps/sweeps.module.js';
import { RunPlanner } from './run-planner.js';
import { RunsController } from './runs.controller.js';
import { RunsService } from './runs.service.js';
import { Scheduler } from './scheduler.js';
import { SchedulesController } from './schedules.controller.js';
import { SchedulesService } from './schedules.service.js';

@Module({
  imports: [JobsModule, SweepsModule],
  controllers: [SchedulesController, RunsController],
  providers: [SchedulesService, RunsService, RunPlanner, Scheduler],
})
export class SchedulesModule {}
