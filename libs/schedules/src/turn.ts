import type { ScheduleSettings } from '@coneyard/models';
import { Timetable } from './timetable.js';

/** A due time that is noticed within this long, as after a restart, is not missed. */
const GRACE_MINUTES = 5;
/** A long outage of a frequent schedule must not fill its list of runs. */
const MAX_MISSED_LISTED = 100;

/** One step of a schedule through its due times. */
export interface Turn {
  missed: { dueAt: Date; reason: string }[];
  /** The due time to run. */
  dueAt?: Date;
  nextDueAt: Date;
}

/** What to do at `now` for a schedule that has been due since `first`. */
export function planTurn(
  settings: Pick<ScheduleSettings, 'cron' | 'timeZone' | 'missedRuns'>,
  first: Date,
  now: Date,
): Turn {
  const timetable = new Timetable(settings);
  const deadline = new Date(now.getTime() - GRACE_MINUTES * 60_000);
  if (first > deadline) return { missed: [], dueAt: first, nextDueAt: timetable.next(first) };

  const lastLate = timetable.last(first, deadline);
  const nextDueAt = timetable.next(lastLate);
  const catchesUp = settings.missedRuns === 'run_latest' && nextDueAt > now;
  const isMissed = (time: Date): boolean => (catchesUp ? time < lastLate : time <= lastLate);

  const reason = `the service was down for more than ${GRACE_MINUTES} minutes from this time`;
  const missed: Turn['missed'] = [];
  for (let dueAt = first; isMissed(dueAt); dueAt = timetable.next(dueAt)) {
    if (missed.length === MAX_MISSED_LISTED) {
      missed[missed.length - 1].reason += '; the due times that were missed after it are not listed';
      break;
    }
    missed.push({ dueAt, reason });
  }
  return { missed, dueAt: catchesUp ? lastLate : undefined, nextDueAt };
}
