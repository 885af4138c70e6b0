import { Module } from '@nestjs/common';
import { OpenApi } from './openapi.js';
import { SystemController } from './system.controller.js';
import { SystemService } from './system.service.js';

@Module({ controllers: [SystemController], providers: [SystemService, OpenApi] })
export class SystemModule {}
