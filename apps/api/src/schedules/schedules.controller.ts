import {
  dueTimesSchema,
  pageOf,
  scheduleChangeSchema,
  scheduleInfoSchema,
  scheduleRequestSchema,
  type DueTimes,
  type Page,
  type ScheduleInfo,
} from '@coneyard/models';
import type { PageRequest } from '@coneyard/store';
import { Controller, Param, Query, Res, type StreamableFile } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { byNameQuery, pageSize } from '../http/query.js';
import { Project, Route } from '../http/route.js';
import { Upload } from '../uploads/upload.js';
import { SchedulesService } from './schedules.service.js';

const dueTimesQuery = z.object({
  cron: scheduleRequestSchema.shape.cron,
  timeZone: z.string().default('UTC'),
  after: z.iso
    .datetime({ offset: true })
    .refine((time) => time.startsWith('2'), 'expected a year from 2000 to 2999')
    .optional()
    .describe('Now, unless given.'),
  count: pageSize(5, 100),
});
type DueTimesQuery = z.infer<typeof dueTimesQuery>;

@ApiTags('schedules')
@Controller('v1')
export class SchedulesController {
  constructor(private readonly schedules: SchedulesService) {}

  @Route('POST', 'schedules', {
    id: 'createSchedule',
    summary: 'Schedule a job or a sweep',
    body: scheduleRequestSchema,
    status: 201,
    reply: scheduleInfoSchema,
  })
  async create(
    @Project() project: string,
    @Upload() { bytes }: Upload,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<ScheduleInfo> {
    const schedule = await this.schedules.create(project, bytes);
    reply.header('location', `/v1/schedules/${schedule.id}`);
    return schedule;
  }

  @Route('GET', 'schedules', {
    id: 'listSchedules',
    summary: 'List schedules, by name',
    query: byNameQuery,
    reply: pageOf(scheduleInfoSchema),
  })
  list(@Project() project: string, @Query() page: PageRequest): Promise<Page<ScheduleInfo>> {
    return this.schedules.list(project, page);
  }

  @Route('GET', 'schedules/:id', {
    id: 'getSchedule',
    summary: 'Get a schedule by id or name, with its next due times',
    reply: scheduleInfoSchema,
  })
  get(@Project() project: string, @Param('id') id: string): Promise<ScheduleInfo> {
    return this.schedules.get(project, id);
  }

  @Route('GET', 'schedules/:id/definition', {
    id: 'getScheduleDefinition',
    summary: 'Get the job or sweep that a schedule submits',
    reply: scheduleChangeSchema.pick({ job: true, sweep: true }),
  })
  definition(@Project() project: string, @Param('id') id: string): Promise<StreamableFile> {
    return this.schedules.definition(project, id);
  }

  @Route('PATCH', 'schedules/:id', {
    id: 'changeSchedule',
    summary: 'Change, pause or resume a schedule',
    body: scheduleChangeSchema,
    reply: scheduleInfoSchema,
  })
  change(
    @Project() project: string,
    @Param('id') id: string,
    @Upload() { bytes }: Upload,
  ): Promise<ScheduleInfo> {
    return this.schedules.change(project, id, bytes);
  }

  @Route('DELETE', 'schedules/:id', {
    id: 'deleteSchedule',
    summary: 'Delete a schedule, keeping the jobs and sweeps that it started',
  })
  delete(@Project() project: string, @Param('id') id: string): Promise<void> {
    return this.schedules.delete(project, id);
  }

  @Route('GET', 'due-times', {
    id: 'getDueTimes',
    summary: 'Show when a cron expression would be due',
    query: dueTimesQuery,
    reply: dueTimesSchema,
  })
  dueTimes(@Query() { after, count, ...timing }: DueTimesQuery): DueTimes {
    return this.schedules.dueTimes(timing, count, new Date(after ?? Date.now()));
  }
}
