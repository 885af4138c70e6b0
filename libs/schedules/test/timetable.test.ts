import { describe, expect, it } from 'vitest';
import { staleness } from '../src/stale-data.js';
import { Timetable } from '../src/timetable.js';
import { planTurn } from '../src/turn.js';

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const utc = (time: string) => new Date(`${time}Z`);
const short = (time?: Date) => time?.toISOString().slice(5, 16);
const due = (cron: string, timeZone: string, after: string, count: number) =>
  new Timetable({ cron, timeZone }).take(count, utc(after)).map(short);

describe('daylight saving', () => {
  it('runs a time that the clocks jump over once, at the jump', () => {
    expect(due('30 2 * * *', 'America/New_York', '2027-03-13T00:00', 3)).toEqual([
      '03-13T07:30',
      '03-14T07:00',
      '03-15T06:30',
    ]);
  });

  it('runs a time that the clocks show twice only the first time', () => {
    expect(due('30 2 * * *', 'Europe/Oslo', '2026-10-24T00:00', 3)).toEqual([
      '10-24T00:30',
      '10-25T00:30',
      '10-26T01:30',
    ]);
  });

  it.each(['2026-10-25', '2027-03-28'])('keeps an hourly pace on %s', (day) => {
    const hours = ['00', '01', '02', '03'].map((hour) => `${day.slice(5)}T${hour}:30`);
    expect(due('30 * * * *', 'Europe/Oslo', `${day}T00:00`, 4)).toEqual(hours);
  });

  // Changes by an hour, by half an hour, by two hours, and at midnight.
  it.each([
    ['America/New_York', '2027-03-14T07:00'],
    ['America/New_York', '2026-11-01T06:00'],
    ['Australia/Lord_Howe', '2026-10-03T15:30'],
    ['Australia/Lord_Howe', '2027-04-03T15:00'],
    ['Antarctica/Troll', '2027-03-28T01:00'],
    ['Antarctica/Troll', '2026-10-25T01:00'],
    ['America/Santiago', '2024-09-08T04:00'],
    ['America/Santiago', '2024-04-07T03:00'],
  ])('agrees with watching the clocks of %s around %s, from any moment', (timeZone, change) => {
    const clock = new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'short' });
    const STEP = 15 * MINUTE;
    const start = utc(change).getTime() - 12 * STEP;
    const instants = Array.from({ length: (2 * DAY) / STEP }, (_, k) => start + k * STEP);
    const readings = instants.map((instant) => utc(clock.format(instant).replace(' ', 'T')).getTime());
    expect(readings[12] - readings[11]).not.toBe(STEP);

    for (const cron of ['0 0', '15 2', '45 1', '30 23', '0,30 1,2,3', '15 *', '0,45 *']) {
      const [minutes, hours] = cron.split(' ').map((field) => field.split(',').map(Number));
      const isHourly = cron.endsWith('*');
      const matches = (reading: number) =>
        minutes.includes(new Date(reading).getUTCMinutes()) &&
        (isHourly || hours.includes(new Date(reading).getUTCHours()));
      let reached = readings[0];
      const expected = instants.filter((_, k) => {
        let passed = false;
        while (reached < readings[k]) passed = matches((reached += STEP)) || passed;
        return isHourly ? matches(readings[k]) : passed;
      });
      const timetable = new Timetable({ cron: `${cron} * * *`, timeZone });
      for (const after of instants.slice(0, 24).flatMap((instant) => [instant, instant + STEP - 1])) {
        expect(timetable.next(new Date(after)).getTime(), cron).toBe(expected.find((time) => time > after));
      }
    }
  });
});

it('reads names, seconds, last days and shorthands', () => {
  expect(due('0 18 * * MON-FRI', 'Asia/Kolkata', '2026-12-18T13:00', 1)).toEqual(['12-21T12:30']);
  expect(due('0 0 L * *', 'UTC', '2028-02-01T00:00', 1)).toEqual(['02-29T00:00']);
  expect(due('0 0 * * THU', 'UTC', '2026-12-20T00:00', 1)).toEqual(['12-24T00:00']);
  expect(due(' @daily ', 'UTC', '2026-12-20T00:00', 1)).toEqual(['12-21T00:00']);
  const everyOtherSecond = new Timetable({ cron: '*/2 * * * * *', timeZone: 'UTC' });
  expect(everyOtherSecond.next(utc('2026-12-20T00:00:01.999'))).toEqual(utc('2026-12-20T00:00:02'));
});

it.each([
  ['', 'UTC', /cron: "" needs five fields/],
  ['0 2 * *', 'UTC', /needs five fields/],
  ['0 25 * * *', 'UTC', /cron: .* is not a cron expression .*25/],
  ['0 0 30 2 *', 'UTC', /cron: /],
  ['0 0 31 2,4 *', 'UTC', /cron: /],
  ['H 2 * * *', 'UTC', /has an H/],
  ['@reboot', 'UTC', /is not a cron expression/],
  ['0 2 * * *', 'Europe/Olso', /timeZone: "Europe\/Olso" is not an IANA time zone/],
])('refuses %j in %s', (cron, timeZone, message) => {
  expect(() => new Timetable({ cron, timeZone })).toThrow(message);
});

describe('a turn', () => {
  const turn = (missedRuns: 'skip' | 'run_latest', now: string, cron = '0 2 * * *') => {
    const plan = planTurn({ cron, timeZone: 'UTC', missedRuns }, utc('2026-06-01T02:00'), utc(now));
    return [plan.missed.map(({ dueAt }) => short(dueAt)), short(plan.dueAt), short(plan.nextDueAt)];
  };

  it('runs a due time that is a little late, whatever the policy', () => {
    expect(turn('skip', '2026-06-01T02:04')).toEqual([[], '06-01T02:00', '06-02T02:00']);
    expect(turn('skip', '2026-06-01T02:04', '* * * * *')).toEqual([[], '06-01T02:00', '06-01T02:01']);
  });

  it('runs the latest missed time or none, and lists the others', () => {
    const earlier = ['06-01T02:00', '06-02T02:00'];
    expect(turn('run_latest', '2026-06-03T09:00')).toEqual([earlier, '06-03T02:00', '06-04T02:00']);
    expect(turn('skip', '2026-06-03T09:00')).toEqual([[...earlier, '06-03T02:00'], undefined, '06-04T02:00']);
  });

  it('does not catch up when the next due time has come anyway', () => {
    expect(turn('run_latest', '2026-06-02T02:01')).toEqual([['06-01T02:00'], undefined, '06-02T02:00']);
  });

  it('lists only the start of a long outage', () => {
    const [missed, dueAt, nextDueAt] = turn('run_latest', '2036-06-01T02:30', '0 * * * *');
    expect([missed!.length, dueAt, nextDueAt]).toEqual([100, '06-01T02:00', '06-01T03:00']);
  });
});

it('judges a dataset by its upload, and by its last date in the zone of the schedule', () => {
  const dataset = { name: 'p', version: 2, createdAt: '2026-06-02T00:00:00Z', to: '2026-06-01T16:00:00' };
  const none = { timeZone: 'UTC', maxDatasetAgeHours: null, maxLastRowAgeDays: null };
  const judge = (guard: object) => staleness({ ...none, ...guard }, dataset, utc('2026-06-02T20:00'));
  expect(judge({})).toBeUndefined();
  expect(judge({ maxDatasetAgeHours: 20, maxLastRowAgeDays: 1 })).toBeUndefined();
  expect(judge({ maxDatasetAgeHours: 19 })).toMatch(/version 2 of dataset "p" .* uploaded 20 hours ago/);
  expect(judge({ maxLastRowAgeDays: 1, timeZone: 'Asia/Tokyo' })).toMatch(/2 days ago/);
});
