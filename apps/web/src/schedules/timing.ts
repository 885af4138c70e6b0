/** The timings that the form offers in words. Any other is written as a cron expression. */
export interface Timing {
  repeat: 'weekdays' | 'daily' | 'weekly' | 'monthly' | 'hourly' | 'never' | 'cron';
  /** HH:MM. */
  time: string;
  /** From 0 for Sunday. */
  weekdays: string[];
  /** Of the month. L is the last. */
  day: string;
}

export const NEVER = '@never';
const USUAL: Timing = { repeat: 'cron', time: '02:00', weekdays: ['1'], day: '1' };

export function timingOf(cron: string): Timing {
  if (cron === NEVER) return { ...USUAL, repeat: 'never' };
  if (cron === '0 * * * *') return { ...USUAL, repeat: 'hourly' };
  const [, minute, hour, day, weekdays] =
    /^(\d\d?) (\d\d?) (\*|L|[1-9]|1\d|2[0-8]) \* (\*|1-5|[0-6](?:,[0-6])*)$/.exec(cron) ?? [];
  if (!minute || (day !== '*' && weekdays !== '*')) return USUAL;
  const timed = { ...USUAL, time: `${hour.padStart(2, '0')}:${minute.padStart(2, '0')}` };
  if (day !== '*') return { ...timed, repeat: 'monthly', day };
  if (weekdays === '*') return { ...timed, repeat: 'daily' };
  return weekdays === '1-5'
    ? { ...timed, repeat: 'weekdays' }
    : { ...timed, repeat: 'weekly', weekdays: weekdays.split(',') };
}

/** `undefined` while the time or the days are missing. */
export function cronOf({ repeat, time, weekdays, day }: Timing): string | undefined {
  if (repeat === 'never') return NEVER;
  if (repeat === 'hourly') return '0 * * * *';
  if (!time || (repeat === 'weekly' && weekdays.length === 0)) return undefined;
  const [hour, minute] = time.split(':').map(Number);
  const days = { weekdays: '1-5', weekly: weekdays.toSorted().join(',') }[repeat as string] ?? '*';
  return `${minute} ${hour} ${repeat === 'monthly' ? day : '*'} * ${days}`;
}
