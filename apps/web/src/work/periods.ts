const HOUR_MS = 3_600_000;

/** Hours back from now, and their title. */
export const PERIODS: [string, string][] = [
  ['24', 'Last 24 hours'],
  ['72', 'Last 3 days'],
  ['168', 'Last 7 days'],
];

export function startOf(hours?: string): string | undefined {
  const isPeriod = PERIODS.some(([period]) => period === hours);
  return isPeriod ? new Date(Date.now() - Number(hours) * HOUR_MS).toISOString() : undefined;
}
