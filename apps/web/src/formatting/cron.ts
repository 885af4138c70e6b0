import cronstrue from 'cronstrue';

/** Such as "At 02:00, Monday through Friday". The server reads a few forms that this cannot put in words. */
export function cronInWords(cron: string): string {
  if (cron === '@never') return 'Not by the clock';
  try {
    return cronstrue.toString(cron, { use24HourTimeFormat: true });
  } catch {
    return cron;
  }
}
