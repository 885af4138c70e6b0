import { InputError, quote, type ScheduleSettings } from '@coneyard/models';
import type { Definition, NewJob, NewSweep } from '@coneyard/store';

export const DEFAULTS = {
  timeZone: 'UTC',
  paused: false,
  missedRuns: 'run_latest',
  overlap: 'skip',
  maxDatasetAgeHours: null,
  maxLastRowAgeDays: null,
  onNewData: 'off',
  staticDatasets: [] as string[],
  startFrom: 'holdings',
  startFromPoint: null,
} satisfies Partial<ScheduleSettings>;

export type Settings = Pick<ScheduleSettings, 'name' | Exclude<keyof typeof DEFAULTS, 'paused'>>;

function refuse(field: keyof Settings, reason: string): never {
  throw new InputError(reason, { field });
}

/** A guard or a trigger that could never fire would only give false comfort. */
export function refuseIdleSettings(
  settings: Settings,
  { dataset, datasets = [] }: Pick<Definition, 'dataset' | 'datasets'>,
): void {
  const { maxDatasetAgeHours, maxLastRowAgeDays, onNewData, staticDatasets } = settings;
  const unknown = staticDatasets.find((name) => !datasets.some((read) => read.name === name));
  if (unknown !== undefined) refuse('staticDatasets', `the schedule reads no dataset ${quote(unknown)}`);
  const changing = datasets.filter(({ name }) => !staticDatasets.includes(name));
  const needs = `needs a portfolio that reads a dataset${datasets.length > 0 ? ' that is not static' : ''}`;
  if (maxDatasetAgeHours !== null && changing.length === 0) refuse('maxDatasetAgeHours', needs);
  if (maxLastRowAgeDays !== null && !changing.some(({ name }) => name === dataset?.name)) {
    refuse(
      'maxLastRowAgeDays',
      'needs a portfolio that reads a dataset of prices or returns that is not static',
    );
  }
  if (onNewData !== 'off' && datasets.every(({ version }) => version !== undefined)) {
    refuse('onNewData', 'needs a portfolio that reads the newest version of a dataset');
  }
}

export function checkStartingPoint({ startFrom, startFromPoint }: Settings, work: NewJob | NewSweep): void {
  if (startFrom !== 'last_solved' || !('total' in work)) return;
  if ((startFromPoint ?? (work.total === 1 ? 0 : Infinity)) < work.total) return;
  refuse('startFromPoint', `must say which point's weights are held, from 0 to ${work.total - 1}`);
}
