import { NEVER, type ScheduleSettings } from '@coneyard/models';
import { Cron } from './cron.js';
import { DAY_MS, Zone } from './zone.js';

/** The next due time of a schedule that the clock never sets off. */
export const END_OF_TIME = new Date('9999-01-01T00:00:00Z');

/**
 * When a schedule is due. A time of day is due once: at the jump if the clocks jump over it, and the first time
 * round if they show it twice. What is due every hour follows the clocks, and so keeps its pace.
 *
 * The expression only matches readings. Given a zone, cron-parser loses or repeats a time when asked during a change.
 */
export class Timetable {
  private readonly cron?: Cron;
  private readonly zone: Zone;

  constructor({ cron, timeZone }: Pick<ScheduleSettings, 'cron' | 'timeZone'>) {
    this.cron = cron.trim() === NEVER ? undefined : new Cron(cron);
    this.zone = new Zone(timeZone);
  }

  next(after: Date): Date {
    const { cron } = this;
    if (!cron) return END_OF_TIME;
    const instant = after.getTime();
    return new Date(
      Math.min(this.nextFirstTimeRound(cron, instant), this.nextSecondTimeRound(cron, instant)),
    );
  }

  take(count: number, after: Date): Date[] {
    return Array.from({ length: this.cron ? count : 0 }, () => (after = this.next(after)));
  }

  /** The last due time that is not after `limit`. `known` is one of those. */
  last(known: Date, limit: Date): Date {
    let [last, end] = [known, limit.getTime()];
    while (end > last.getTime()) {
      const middle = Math.floor((last.getTime() + end) / 2);
      const found = this.next(new Date(middle));
      if (found <= limit) last = found;
      else end = middle;
    }
    return last;
  }

  private nextFirstTimeRound(cron: Cron, after: number): number {
    const { zone } = this;
    for (let reading = zone.readingAt(after); ;) {
      reading = cron.matchAfter(reading);
      const instant = zone.instantOf(reading);
      if (instant !== undefined && instant > after) return instant;
      if (instant === undefined && !cron.isEveryHour) {
        return zone.changeBetween(reading - DAY_MS, reading + DAY_MS);
      }
    }
  }

  private nextSecondTimeRound(cron: Cron, after: number): number {
    const { zone } = this;
    const offset = zone.offsetAt(after + DAY_MS);
    if (!cron.isEveryHour || offset >= zone.offsetAt(after - DAY_MS)) return Infinity;
    const change = zone.changeBetween(after - DAY_MS, after + DAY_MS);
    const instant = cron.matchAfter(Math.max(after, change - 1) + offset) - offset;
    return zone.offsetAt(instant) === offset ? instant : Infinity;
  }
}
