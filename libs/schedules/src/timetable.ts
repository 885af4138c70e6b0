import { InputError, quote, type ScheduleSettings } from '@coneyard/models';
import { CronExpressionParser, type CronExpression } from 'cron-parser';
import { DAY_MS, Zone } from './zone.js';

const HOURS_PER_DAY = 24;

function parseCron(cron: string): CronExpression {
  const refuse = (reason: string): never => {
    throw new InputError(`${quote(cron)} ${reason}`, { field: 'cron' });
  };
  const text = cron.trim();
  // The parser would fill in missing fields, and pick a new random value for H each time.
  if (!/^@\w+$/.test(text) && ![5, 6].includes(text.split(/\s+/).length)) {
    refuse('needs five fields: minute, hour, day of the month, month and day of the week');
  }
  if (/\bH/.test(text)) refuse('has an H, which is not supported; choose a value');
  let expression: CronExpression;
  try {
    expression = CronExpressionParser.parse(text, { tz: 'UTC' });
  } catch (error) {
    return refuse(`is not a cron expression (${(error as Error).message})`);
  }
  return expression.hasNext() ? expression : refuse('is never due');
}

/**
 * When a schedule is due. A time of day is due once: at the jump if the clocks jump over it, and the first time
 * round if they show it twice. What is due every hour follows the clocks, and so keeps its pace.
 *
 * The parser only matches readings. Given a zone, it loses or repeats a time when asked during a change.
 */
export class Timetable {
  private readonly expression: CronExpression;
  private readonly zone: Zone;
  private readonly isEveryHour: boolean;

  constructor({ cron, timeZone }: Pick<ScheduleSettings, 'cron' | 'timeZone'>) {
    this.expression = parseCron(cron);
    this.zone = new Zone(timeZone);
    this.isEveryHour = this.expression.fields.hour.values.length === HOURS_PER_DAY;
  }

  next(after: Date): Date {
    const instant = after.getTime();
    return new Date(Math.min(this.nextFirstTimeRound(instant), this.nextSecondTimeRound(instant)));
  }

  take(count: number, after: Date): Date[] {
    return Array.from({ length: count }, () => (after = this.next(after)));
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

  private matchAfter(reading: number): number {
    this.expression.reset(new Date(reading));
    return this.expression.next().getTime();
  }

  private nextFirstTimeRound(after: number): number {
    const { zone } = this;
    for (let reading = zone.readingAt(after); ;) {
      reading = this.matchAfter(reading);
      const instant = zone.instantOf(reading);
      if (instant !== undefined && instant > after) return instant;
      if (instant === undefined && !this.isEveryHour) {
        return zone.changeBetween(reading - DAY_MS, reading + DAY_MS);
      }
    }
  }

  private nextSecondTimeRound(after: number): number {
    const { zone } = this;
    const offset = zone.offsetAt(after + DAY_MS);
    if (!this.isEveryHour || offset >= zone.offsetAt(after - DAY_MS)) return Infinity;
    const change = zone.changeBetween(after - DAY_MS, after + DAY_MS);
    const instant = this.matchAfter(Math.max(after, change - 1) + offset) - offset;
    return zone.offsetAt(instant) === offset ? instant : Infinity;
  }
}
