const NONE = '–';
const UNITS: [Intl.RelativeTimeFormatUnit, number][] = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
];
const relative = new Intl.RelativeTimeFormat('en');

/** To so many significant digits, with an exponent only where plain digits would be hard to count. */
export function figure(value: number | null | undefined, digits = 7): string {
  if (value == null) return NONE;
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-4 || size >= 1e9) ? rounded.toExponential() : String(rounded);
}

/** A share as a percentage. One in the hundreds is an amount of money, and stays a plain figure. */
export function percent(share: number | null | undefined, digits?: number): string {
  if (share == null || Math.abs(share) >= 100) return figure(share, digits);
  // Two decimals line up in a column, but would leave nothing of a daily return.
  return digits || Math.abs(share) < 0.01 ? `${figure(share * 100, digits ?? 3)}%` : weight(share);
}

/** As `percent`, but the solver's 1e-10 for "none" reads as 0. */
export function weight(share: number): string {
  return Math.abs(share) >= 100 ? figure(share) : `${(Math.round(share * 1e4) / 100).toFixed(2)}%`;
}

export function signed(change: number, show: (size: number) => string): string {
  return `${change < 0 ? '−' : '+'}${show(Math.abs(change))}`;
}

export function money(amount: number): string {
  return amount.toLocaleString('en', { minimumFractionDigits: 2, maximumFractionDigits: 2 });
}

export function whole(count: number | null | undefined): string {
  return count?.toLocaleString('en') ?? NONE;
}

export function plural(count: number, noun: string): string {
  return `${whole(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function sentence(text: string): string {
  // A message that starts with a field's path keeps its case.
  const start = /^[a-z]+ /.test(text) ? text[0].toUpperCase() + text.slice(1) : text;
  return /[.?!]$/.test(start) ? start : `${start}.`;
}

export function fromNow(time: string): string {
  const seconds = (Date.parse(time) - Date.now()) / 1000;
  const [unit, length] = UNITS.find(([, length]) => Math.abs(seconds) >= length) ?? [];
  if (unit && length) return relative.format(Math.round(seconds / length), unit);
  // The server's clock may be a little ahead.
  return seconds > 5 ? 'within a minute' : 'just now';
}

export function clockTime(time: string, timeZone?: string): string {
  const date = new Date(time);
  return date.toLocaleString(undefined, {
    dateStyle: 'medium',
    timeStyle: date.getSeconds() ? 'medium' : 'short',
    timeZone,
  });
}

/** With its weekday, by which people check a schedule. */
export function dueTime(time: string, timeZone: string): string {
  return `${new Date(time).toLocaleDateString(undefined, { weekday: 'short', timeZone })} ${clockTime(time, timeZone)}`;
}

export function titleOf({ name, id }: { name: string | null; id: string }): string {
  // An id starts with the time, so its end tells neighbours apart.
  return name?.trim() ? name : `Unnamed ${id.slice(-6)}`;
}
