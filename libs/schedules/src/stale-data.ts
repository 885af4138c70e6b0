import { quote, type DatasetInfo, type ScheduleSettings } from '@coneyard/models';
import { DAY_MS, Zone } from './zone.js';

const HOUR_MS = 3_600_000;
const DATE_LENGTH = 'YYYY-MM-DD'.length;

/** Why a run at `now` must not use this version of a dataset, if it must not. */
export function staleness(
  settings: Pick<ScheduleSettings, 'timeZone' | 'maxDatasetAgeHours' | 'maxLastRowAgeDays'> & {
    staticDatasets?: string[];
  },
  { name, version, createdAt, to }: Pick<DatasetInfo, 'name' | 'version' | 'createdAt' | 'to'>,
  now: Date,
): string | undefined {
  const { timeZone, maxDatasetAgeHours, maxLastRowAgeDays } = settings;
  if (settings.staticDatasets?.includes(name)) return undefined;
  const stale = `version ${version} of dataset ${quote(name)} is too old`;

  const hours = (now.getTime() - Date.parse(createdAt)) / HOUR_MS;
  if (hours > (maxDatasetAgeHours ?? Infinity)) {
    const age = Number(hours.toPrecision(4));
    return `${stale}: it was uploaded ${age} hours ago, and maxDatasetAgeHours is ${maxDatasetAgeHours}`;
  }
  // A table of values has no dates.
  if (to === '') return undefined;
  const today = new Zone(timeZone).readingAt(now.getTime());
  const days = Math.floor((today - Date.parse(to.slice(0, DATE_LENGTH))) / DAY_MS);
  if (days > (maxLastRowAgeDays ?? Infinity)) {
    return `${stale}: it ends on ${to}, ${days} days ago, and maxLastRowAgeDays is ${maxLastRowAgeDays}`;
  }
  return undefined;
}
