import { Module } from '@nestjs/common';
import { PointsController } from './points.controller.js';
import { PointsService } from './points.service.js';
import { SweepsController } from './sweeps.controller.js';
import { SweepsService } from './sweeps.service.js';

@Module({
  controllers: [SweepsController, PointsController],
  providers: [SweepsService, PointsService],
  exports: [SweepsService],
})
export class SweepsModule {}
