import { CronExpressionParser } from 'cron-parser';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { END_OF_TIME, Timetable } from '../src/index.js';

const SUNDAY_NOON = new Date('2026-12-20T12:00:00Z');
const timetable = (cron: string) => new Timetable({ cron, timeZone: 'UTC' });

it.each([
  ['0 2 * * MON-SUN', [21, 22, 23, 24, 25, 26, 27]],
  ['0 2 * * sat-sun', [26, 27, 2, 3]],
  ['0 2 * * 6-0', [26, 27, 2, 3]],
  ['0 2 * * WED,FRI-MON', [21, 23, 25, 26, 27, 28]],
  ['0 2 * * MON-SUN/2', [21, 23, 25, 27, 28]],
  ['0 2 * * SUN-TUE', [21, 22, 27]],
  ['@midnight', [21, 22]],
  ['@Hourly', [20, 20]],
])('%s is due on the days %j', (cron, days) => {
  const times = timetable(cron).take(days.length, SUNDAY_NOON);
  expect(times.map((time) => time.getUTCDate())).toEqual(days);
});

it('@never has no due time', () => {
  expect(timetable('@never').take(3, SUNDAY_NOON)).toEqual([]);
  expect(timetable('@never').next(SUNDAY_NOON)).toEqual(END_OF_TIME);
});

it('finds every fifth Monday in February, also across a century that has no leap day', () => {
  const years = Array.from({ length: 3000 }, (_, k) => 2027 + k).filter((year) => {
    const date = new Date(Date.UTC(year, 1, 29));
    return date.getUTCDate() === 29 && date.getUTCDay() === 1;
  });
  const times = timetable('0 0 * 2 1#5').take(100, SUNDAY_NOON);
  expect(times).toEqual(years.slice(0, 100).map((year) => new Date(Date.UTC(year, 1, 29))));
});

it("finds the same times as the parser's own search", () => {
  const cron = fc.tuple(
    fc.constantFrom('0 0 0', '59 59 23', '*/20 30 2,14', '0 * *'),
    fc.constantFrom('*', '?', '1', '29', 'L', '*/10', '1-31', '15,L'),
    fc.constantFrom('*', '2', '1,7', '*/5'),
    fc.constantFrom('*', '0', '7', '1-5', '5L', '7L', '1,3L', '2#2', '0#5', '*/2', '0-6'),
  );
  const start = fc.date({ min: new Date('2024-01-01'), max: new Date('2032-01-01'), noInvalidDate: true });
  const agrees = fc.property(cron, start, (fields, currentDate) => {
    const expected = CronExpressionParser.parse(fields.join(' '), { tz: 'UTC', currentDate }).take(4);
    expect(timetable(fields.join(' ')).take(4, currentDate)).toEqual(expected.map((time) => time.toDate()));
  });
  fc.assert(agrees, { seed: 1, numRuns: 200 });
});
