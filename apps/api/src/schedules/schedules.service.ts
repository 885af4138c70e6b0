import { Readable } from 'node:stream';
import {
  InputError,
  parseWith,
  scheduleRequestSchema,
  type DueTimes,
  type Page,
  type ScheduleInfo,
  type ScheduleSettings,
} from '@coneyard/models';
import { Timetable } from '@coneyard/schedules';
import {
  Store,
  type Definition,
  type NewJob,
  type NewSweep,
  type PageRequest,
  type Schedule,
} from '@coneyard/store';
import { Injectable, type StreamableFile } from '@nestjs/common';
import { HttpProblem, notFound } from '../http/problem.js';
import { ready } from '../http/send.js';
import type { StoredInputs } from '../readers/inputs.js';
import { Threads } from '../threads/threads.js';
import { WebhooksService } from '../webhooks/webhooks.service.js';
import { Submissions } from '../work/submissions.js';
import { checkStartingPoint, DEFAULTS, refuseIdleSettings, type Settings } from './settings.js';

/** Makes a refusal of a job or sweep name its place in the schedule. */
function within(target: string, error: unknown): unknown {
  if (!(error instanceof InputError)) return error;
  const { field, message } = error;
  return Object.assign(
    error,
    field
      ? { field: `${target}.${field}`, message: `${target}.${message}` }
      : { field: target, message: `${target}: ${message}` },
  );
}

async function* underKey(key: string, json: Uint8Array | Readable): AsyncGenerator<string | Uint8Array> {
  yield `{"${key}":`;
  yield* json instanceof Readable ? json : [json];
  yield '}';
}

@Injectable()
export class SchedulesService {
  constructor(
    private readonly store: Store,
    private readonly threads: Threads,
    private readonly submissions: Submissions,
    private readonly webhooks: WebhooksService,
  ) {}

  async find(project: string, idOrName: string): Promise<Schedule> {
    const schedule = await this.store.schedules.find(project, idOrName);
    if (!schedule) throw notFound('schedule');
    return schedule;
  }

  async get(project: string, idOrName: string): Promise<ScheduleInfo> {
    return this.describe(await this.find(project, idOrName));
  }

  list(project: string, page: PageRequest): Promise<Page<ScheduleInfo>> {
    return this.store.schedules.list(project, page);
  }

  async definition(project: string, idOrName: string): Promise<StreamableFile> {
    const schedule = await this.find(project, idOrName);
    const json = await this.store.documents.text(schedule.id, 'definition');
    return ready(Readable.from(underKey(schedule.target, json), { objectMode: false }));
  }

  dueTimes(timing: Pick<ScheduleSettings, 'cron' | 'timeZone'>, count: number, after: Date): DueTimes {
    return { items: new Timetable(timing).take(count, after).map((time) => time.toISOString()) };
  }

  async delete(project: string, idOrName: string): Promise<void> {
    await this.store.schedules.delete((await this.find(project, idOrName)).id);
  }

  async create(project: string, bytes: Uint8Array): Promise<ScheduleInfo> {
    const body = await this.threads.run(project, 'readSchedule', { bytes });
    const { name, cron } = parseWith(scheduleRequestSchema, body.settings);
    const settings = { ...DEFAULTS, ...body.settings, name, cron };
    const definition = body.work;
    if (!definition) throw new InputError('is required, or else sweep', { field: 'job' });
    await this.webhooks.checkTarget(body.settings.notify);
    await this.tryOut(project, settings, definition);
    refuseIdleSettings(settings, definition);
    return this.describe(await this.store.schedules.create(project, settings, definition));
  }

  async change(project: string, idOrName: string, bytes: Uint8Array): Promise<ScheduleInfo> {
    const old = await this.find(project, idOrName);
    const { settings: changes, work } = await this.threads.run(project, 'readSchedule', { bytes });
    const settings = { ...old, ...changes };
    await this.webhooks.checkTarget(changes.notify);
    const startsAnew = settings.startFrom !== old.startFrom || settings.startFromPoint !== old.startFromPoint;
    if (work) await this.tryOut(project, settings, work);
    else if (startsAnew && settings.startFrom === 'last_solved') {
      const document = await this.store.documents.read(old.id, 'definition');
      await this.tryOut(project, settings, { target: old.target, document });
    }
    const dataset = old.datasetName === null ? undefined : { name: old.datasetName };
    refuseIdleSettings(settings, work ?? { dataset, datasets: old.datasets });
    return this.describe(await this.store.schedules.change(old.id, changes, work));
  }

  /** The job or sweep that a run would start now. */
  async prepare(
    project: string,
    name: string,
    { target, document }: Definition,
    inputs: StoredInputs,
  ): Promise<NewJob | NewSweep> {
    try {
      const work = await this.submissions.prepare(
        target,
        project,
        document,
        { labels: { schedule: name } },
        inputs,
      );
      return { ...work, name: work.name ?? name };
    } catch (error) {
      throw within(target, error);
    }
  }

  /** A mistake should show when the schedule is made, and not in the night. */
  private async tryOut(project: string, settings: Settings, definition: Definition): Promise<void> {
    const inputs = settings.startFrom === 'last_solved' ? { previous: {} } : {};
    checkStartingPoint(settings, await this.prepare(project, settings.name, definition, inputs));
  }

  private async describe(schedule: Schedule | 'name taken' | undefined): Promise<ScheduleInfo> {
    if (!schedule) throw notFound('schedule');
    if (schedule === 'name taken')
      throw new HttpProblem(409, 'name: another schedule has it', { field: 'name' });
    const [info] = await this.store.schedules.describe([schedule]);
    return info;
  }
}
