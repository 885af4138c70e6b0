import { InputError, quote, DATE_ORDERS } from '@coneyard/models';
import type { Row } from './sheet.js';

type DateOrder = (typeof DATE_ORDERS)[number];

/** What a cell could mean: an ISO date for each order under which it is a day of the calendar. */
interface Readings {
  days: Partial<Record<DateOrder, string>>;
  time: string;
}

const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'nl', 'pt'];
const LONGEST_DATE = 64;
const TIME =
  /(?:t|,? (?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([ap]m)? ?(?:[a-z]{1,4})?(?: ?[+-]\d\d:?(?:\d\d)?)?$/;
/** Spreadsheets count days from here; five digits cover 1927 to 2173. */
const SERIAL_EPOCH = Date.UTC(1899, 11, 30);
const SERIAL_DAY = /^\d{5}(?:[.,]0+)?$/;
const DAY_MS = 86_400_000;
const YEARS = { first: 1800, last: 2200 };

const plainLetters = (text: string): string => text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();

let calendarWords: { months: Map<string, number>; weekdays: Set<string> } | undefined;

/** Built on first use, since Intl is slow to start. */
function words(): NonNullable<typeof calendarWords> {
  const spell = (part: 'month' | 'weekday', date: number): string[] =>
    LANGUAGES.flatMap((language) =>
      (['long', 'short'] as const).map((length) =>
        plainLetters(new Date(date).toLocaleString(language, { [part]: length, timeZone: 'UTC' })).replace(
          '.',
          '',
        ),
      ),
    );
  const upTo = (count: number): number[] => Array.from({ length: count }, (_, k) => k + 1);
  return (calendarWords ??= {
    months: new Map([
      ...upTo(12).flatMap((month) =>
        spell('month', Date.UTC(2000, month - 1)).map((word) => [word, month] as const),
      ),
      ['mrz', 3],
    ]),
    weekdays: new Set(upTo(7).flatMap((day) => spell('weekday', Date.UTC(2000, 0, day)))),
  });
}

function isoDay(yearText: string, monthText: string, dayText: string): string | undefined {
  if ((yearText.length !== 2 && yearText.length !== 4) || monthText.length > 2 || dayText.length > 2)
    return undefined;
  let year = Number(yearText);
  // Prices are of the past, which settles the century.
  if (yearText.length === 2) year += year + 2000 > new Date().getUTCFullYear() + 1 ? 1900 : 2000;
  const date = new Date(Date.UTC(year, Number(monthText) - 1, Number(dayText)));
  const exists = date.getUTCMonth() === Number(monthText) - 1 && year >= YEARS.first && year <= YEARS.last;
  return exists ? date.toISOString().slice(0, 10) : undefined;
}

const underAnyOrder = (day?: string): Readings['days'] => ({ dmy: day, mdy: day, ymd: day });

function daysOf(text: string): Readings['days'] {
  const parts = text.replace(/(?<=\d)(?:st|nd|rd|th)\b|\bde\b/g, '').match(/\d+|[a-z]+/g) ?? [];
  const isWord = (part: string): boolean => /[a-z]/.test(part);
  if (parts.length === 4 && isWord(parts[0]) && words().weekdays.has(parts[0])) parts.shift();
  const numbers = parts.filter((part) => !isWord(part));
  const [a, b, c] = numbers;
  if (numbers.length === parts.length) {
    if (parts.length === 1 && a.length === 8)
      return underAnyOrder(isoDay(a.slice(0, 4), a.slice(4, 6), a.slice(6)));
    if (/^\d{4}[-/]\d\d$/.test(text)) return underAnyOrder(isoDay(a, b, '1'));
    if (parts.length !== 3 || !/^\d+([-/. ]) ?\d+\1 ?\d+\.?$|年/.test(text)) return {};
    if (a.length === 4) return underAnyOrder(isoDay(a, b, c));
    // Nobody puts the month first in a date with dots.
    return {
      dmy: isoDay(c, b, a),
      mdy: text.includes('.') ? undefined : isoDay(c, a, b),
      ymd: isoDay(a, b, c),
    };
  }
  const month = parts.length === numbers.length + 1 && words().months.get(parts.find(isWord) ?? '');
  if (!month || numbers.length === 0 || numbers.length > 2) return {};
  if (numbers.length === 1) return a.length === 4 ? underAnyOrder(isoDay(a, String(month), '1')) : {};
  return underAnyOrder(a.length === 4 ? isoDay(a, String(month), b) : isoDay(b, String(month), a));
}

function readingsOf(cell: string): Readings {
  if (cell.length > LONGEST_DATE) return { days: {}, time: '' };
  const text = plainLetters(cell).replace(/[‐‑–−]/g, '-');
  const [clock = '', hour = '0', minute = '00', second = '00', half] = TIME.exec(text) ?? [];
  const hours = half ? (Number(hour) % 12) + (half === 'pm' ? 12 : 0) : Number(hour);
  const time = `${String(hours).padStart(2, '0')}:${minute}:${second}`;
  return { days: daysOf(text.slice(0, text.length - clock.length).trim()), time };
}

export function looksLikeDate(cell: string): boolean {
  return Object.values(readingsOf(cell).days).some(Boolean);
}

/** Dates that are written as one number. They pass for prices, so only their place in a table shows them for dates. */
const NUMBERED_DATES = [
  {
    pattern: /^(?:18|19|20|21)\d\d(?:0[1-9]|1[0-2])(?:\.0+)?$/,
    spell: (cell: string) => `${cell.slice(0, 4)}-${cell.slice(4, 6)}`,
    note: 'Read the dates as months, YYYYMM, and dated each by its first day.',
  },
  {
    pattern: SERIAL_DAY,
    spell: (cell: string) => new Date(SERIAL_EPOCH + parseInt(cell) * DAY_MS).toISOString(),
    note: 'Read the dates as spreadsheet day numbers, counted from 1899-12-30.',
  },
  {
    pattern: /^(?:[12]\d|[3-9])\d{8}(?:\d{3})?$/,
    spell: (cell: string) => new Date(Number(cell) * (cell.length > 10 ? 1 : 1000)).toISOString(),
    note: 'Read the dates as Unix times, in UTC.',
  },
];

export function looksLikeNumberedDate(cell: string): boolean {
  return NUMBERED_DATES.some(({ pattern }) => pattern.test(cell));
}

export function looksLikeMonth(cell: string): boolean {
  return NUMBERED_DATES[0].pattern.test(cell);
}

function isMonotone(days: string[]): boolean {
  const rises = days.slice(1).filter((day, k) => day > days[k]).length;
  const falls = days.slice(1).filter((day, k) => day < days[k]).length;
  return rises === 0 || falls === 0;
}

interface DateColumn {
  rows: Row[];
  dateColumn: number;
}

/** Each distinct cell's readings and first line, and the orders under which all of them are dates. */
function readCells(columns: DateColumn[], order: DateOrder | undefined, notes: string[]) {
  const [{ rows: firstRows, dateColumn: firstColumn }] = columns;
  const numbered = NUMBERED_DATES.find(({ pattern }) => pattern.test(firstRows[0].cells[firstColumn] ?? ''));
  if (numbered) notes.push(numbered.note);
  const known = new Map<string, Readings & { line: number }>();
  let orders: readonly DateOrder[] = order ? [order] : DATE_ORDERS;
  for (const { rows, dateColumn } of columns) {
    for (const { line, cells } of rows) {
      const cell = cells[dateColumn] ?? '';
      if (known.has(cell)) continue;
      const readings = readingsOf(numbered?.pattern.test(cell) ? numbered.spell(cell) : cell);
      const possible = orders.filter((candidate) => readings.days[candidate]);
      if (possible.length === 0) {
        const hint = looksLikeDate(cell)
          ? ` in the order ${orders.join(' or ')}`
          : '; write it like 2024-01-31';
        throw new InputError(`${quote(cell)} is not a date${hint}`, { line });
      }
      orders = possible;
      known.set(cell, { ...readings, line });
    }
  }
  return { known, orders };
}

/** The dates of a file's columns in ISO form, with the time of day as written only where a column's days repeat. */
export function readDates(columns: DateColumn[], order: DateOrder | undefined, notes: string[]): string[][] {
  const { known, orders } = readCells(columns, order, notes);
  const readings = columns.map(({ rows, dateColumn }) =>
    rows.map(({ cells }) => known.get(cells[dateColumn] ?? '') as Readings),
  );
  const daysUnder = (candidate: DateOrder): string[][] =>
    readings.map((column) => column.map(({ days }) => days[candidate] ?? ''));
  // With two-digit years, taking the year for the day scrambles a sorted file.
  const isInDoubt = [...known.values()].some(({ days }) =>
    orders.some((other) => days[other] !== days[orders[0]]),
  );
  const sorted =
    isInDoubt && orders.includes('ymd')
      ? orders.filter((candidate) => daysUnder(candidate).every(isMonotone))
      : [];
  const [chosen, ...rivals] = sorted.length > 0 ? sorted : orders;
  for (const rival of rivals) {
    for (const [cell, { days, line }] of known) {
      if (days[rival] === days[chosen]) continue;
      const fix = `set dateOrder=${chosen} or dateOrder=${rival}`;
      throw new InputError(`${quote(cell)} could be ${days[chosen]} or ${days[rival]}; ${fix}`, { line });
    }
  }
  const days = daysUnder(chosen);
  const isIntraday = readings.some(
    (column, c) =>
      column.some(({ time }) => time !== column[0].time) && new Set(days[c]).size < column.length,
  );
  return isIntraday ? days.map((column, c) => column.map((day, k) => `${day}T${readings[c][k].time}`)) : days;
}
