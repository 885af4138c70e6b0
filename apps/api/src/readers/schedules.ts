import { parseJson, readText } from '@coneyard/formats';
import {
  datasetsOf,
  InputError,
  parseWith,
  scheduleChangeSchema,
  type Limits,
  type ScheduleSettings,
} from '@coneyard/models';
import type { Definition } from '@coneyard/store';
import { packJson } from '@coneyard/store/codec';

export interface ScheduleBody {
  settings: Partial<ScheduleSettings>;
  work?: Definition;
}

/** Separates a schedule's settings from its job or sweep, which is checked as any submission is. */
export function readSchedule({ bytes }: { bytes: Uint8Array }, limits: Limits): ScheduleBody {
  const { job, sweep, ...settings } = parseWith(
    scheduleChangeSchema,
    parseJson(readText(bytes, limits), limits),
  );
  if (job && sweep) throw new InputError('cannot be given together with job', { field: 'sweep' });
  const work = job ?? sweep;
  if (!work) return { settings };
  const datasets = datasetsOf(work);
  const dataset = datasets.find(({ kind }) => kind === 'series');
  return {
    settings,
    work: { target: job ? 'job' : 'sweep', dataset, datasets, document: packJson(work) },
  };
}
