import type { ScheduleSettings } from '@coneyard/models';

type Titles<Setting extends keyof ScheduleSettings> = Record<ScheduleSettings[Setting] & string, string>;

/** A schedule's settings that are a choice, in the words of its form and its page. */
export const POLICIES = {
  onNewData: {
    label: 'When data arrive',
    titles: {
      off: 'Wait for the clock',
      any: 'Run when any dataset is new',
      all: 'Run when all datasets are new',
    } satisfies Titles<'onNewData'>,
  },
  startFrom: {
    label: 'Each run trades from',
    titles: {
      holdings: "The portfolio's holdings",
      last_solved: "The last solved run's weights",
    } satisfies Titles<'startFrom'>,
  },
  overlap: {
    label: 'If a run is still going',
    titles: {
      skip: 'Skip the new run',
      allow: 'Run both',
      replace: 'Cancel the earlier run',
    } satisfies Titles<'overlap'>,
  },
  missedRuns: {
    label: 'After an outage',
    titles: {
      run_latest: 'Make up the latest missed run',
      skip: 'Make up no missed run',
    } satisfies Titles<'missedRuns'>,
  },
};
export type Policy = keyof typeof POLICIES;

export const GUARDS = {
  maxLastRowAgeDays: 'Fail if the last row is older than',
  maxDatasetAgeHours: 'Fail if an upload is older than',
};
