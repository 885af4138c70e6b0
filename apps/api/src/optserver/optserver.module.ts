import { Module } from '@nestjs/common';
import { JobsModule } from '../jobs/jobs.module.js';
import { OptServerController } from './optserver.controller.js';
import { OptServerService } from './optserver.service.js';

@Module({ imports: [JobsModule], controllers: [OptServerController], providers: [OptServerService] })
export class OptServerModule {}
