import { InputError, quote } from '@coneyard/models';
import { CronExpressionParser, type CronExpression } from 'cron-parser';
import { DAY_MS } from './zone.js';

const HOURS_PER_DAY = 24;
const WEEKDAYS = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'];
const WEEKDAY = `(${WEEKDAYS.join('|')}|[0-7])`;
const WEEKDAY_RANGE = new RegExp(`^${WEEKDAY}-${WEEKDAY}(?:/([1-9]))?$`, 'i');
/** The longest wait for any day that comes at all: February 29 on one weekday, across a year such as 2100. */
const LONGEST_WAIT_MS = 41 * 366 * DAY_MS;

/** The parser refuses a range of weekdays that ends on Sunday or runs past it, such as SAT-SUN or FRI-MON. */
function unwrapped(range: string): string {
  const [, from, to, step = '1'] = WEEKDAY_RANGE.exec(range) ?? [];
  if (from === undefined) return range;
  const [first, last] = [from, to].map((day) =>
    /\d/.test(day) ? Number(day) : WEEKDAYS.indexOf(day.toLowerCase()),
  );
  if (first <= last) return range;
  const days = Array.from({ length: last + 8 - first }, (_, k) => (first + k) % 7);
  return days.filter((_, k) => k % Number(step) === 0).join(',');
}

/**
 * A cron expression, matched against readings of a clock. cron-parser reads it and finds the time of day. The day
 * is found here, because its search takes over 10 ms for a rare one, such as the fifth Monday in February.
 */
export class Cron {
  readonly isEveryHour: boolean;
  private readonly expression: CronExpression;
  /** Since midnight. */
  private readonly lastTimeMs: number;

  constructor(cron: string) {
    const refuse = (reason: string): never => {
      throw new InputError(`${quote(cron)} ${reason}`, { field: 'cron' });
    };
    const fields = cron.trim().split(/\s+/);
    const isShorthand = /^@\w+$/.test(cron.trim());
    // The parser would fill in missing fields, and pick a new random value for H each time.
    if (!isShorthand && ![5, 6].includes(fields.length)) {
      refuse('needs five fields: minute, hour, day of the month, month and day of the week');
    }
    if (!isShorthand && /\bH/.test(cron)) refuse('has an H, which is not supported; choose a value');
    const text = isShorthand
      ? fields[0].toLowerCase().replace(/^@midnight$/, '@daily')
      : [...fields.slice(0, -1), fields[fields.length - 1].split(',').map(unwrapped).join(',')].join(' ');
    try {
      this.expression = CronExpressionParser.parse(text, { tz: 'UTC' });
    } catch (error) {
      throw refuse(`is not a cron expression (${(error as Error).message})`);
    }
    const { hour, minute, second } = this.expression.fields;
    this.isEveryHour = hour.values.length === HOURS_PER_DAY;
    this.lastTimeMs =
      1000 * [hour, minute, second].reduce((sum, { values }) => 60 * sum + Math.max(...values), 0);
    if (this.firstDayFrom(0) === Infinity) refuse('is never due');
  }

  matchAfter(reading: number): number {
    const today = Math.floor(reading / DAY_MS) * DAY_MS;
    const day = this.firstDayFrom(reading < today + this.lastTimeMs ? today : today + DAY_MS);
    this.expression.reset(new Date(Math.max(reading, day - 1000)));
    return this.expression.next().getTime();
  }

  private firstDayFrom(midnight: number): number {
    const months: readonly number[] = this.expression.fields.month.values;
    for (const date = new Date(midnight); date.getTime() - midnight < LONGEST_WAIT_MS;) {
      if (!months.includes(date.getUTCMonth() + 1)) date.setUTCMonth(date.getUTCMonth() + 1, 1);
      else if (this.matchesDay(date)) return date.getTime();
      else date.setTime(date.getTime() + DAY_MS);
    }
    return Infinity;
  }

  /** Where both the day of the month and the weekday are restricted, either will do. */
  private matchesDay(date: Date): boolean {
    const { dayOfMonth, dayOfWeek } = this.expression.fields;
    const [day, weekday] = [date.getUTCDate(), date.getUTCDay()];
    const monthEndsWithin = (days: number) => new Date(date.getTime() + days * DAY_MS).getUTCDate() <= days;
    const isDay =
      dayOfMonth.values.some((value) => value === day) || (dayOfMonth.hasLastChar && monthEndsWithin(1));
    if (dayOfWeek.isWildcard) return isDay;
    const isNth = dayOfWeek.nthDay <= 0 || Math.ceil(day / 7) === dayOfWeek.nthDay;
    const isWeekday = dayOfWeek.values.some(
      (value) =>
        (value === weekday && isNth) ||
        (dayOfWeek.hasLastChar && parseInt(String(value)) % 7 === weekday && monthEndsWithin(7)),
    );
    return isWeekday || (isDay && !dayOfMonth.isWildcard);
  }
}
