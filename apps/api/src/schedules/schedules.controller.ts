import { Readable } from 'node:stream';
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
import { Timetable } from '@coneyard/schedules';
import { Store, type PageRequest } from '@coneyard/store';
import { Controller, Param, Res, type StreamableFile } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { byNameQuery, pageSize } from '../http/query.js';
import { Project, Query, Route } from '../http/route.js';
import { ready } from '../http/send.js';
import { Upload } from '../http/upload.js';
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

async function* underKey(key: string, json: Uint8Array | Readable): AsyncGenerator<string | Uint8Array> {
  yield `{"${key}":`;
  yield* json instanceof Readable ? json : [json];
  yield '}';
}

@Controller('v1')
export class SchedulesController {
  constructor(
    private readonly schedules: SchedulesService,
    private readonly store: Store,
  ) {}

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
    return this.store.schedules.list(project, page);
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
  async definition(@Project() project: string, @Param('id') id: string): Promise<StreamableFile> {
    const schedule = await this.schedules.find(project, id);
    const json = await this.store.documents.text(schedule.id, 'definition');
    return ready(Readable.from(underKey(schedule.target, json), { objectMode: false }));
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
  async delete(@Project() project: string, @Param('id') id: string): Promise<void> {
    await this.store.schedules.delete((await this.schedules.find(project, id)).id);
  }

  @Route('GET', 'due-times', {
    id: 'getDueTimes',
    summary: 'Show when a cron expression would be due',
    query: dueTimesQuery,
    reply: dueTimesSchema,
  })
  dueTimes(@Query() { after, count, ...timing }: DueTimesQuery): DueTimes {
    const times = new Timetable(timing).take(count, new Date(after ?? Date.now()));
    return { items: times.map((time) => time.toISOString()) };
  }
}
