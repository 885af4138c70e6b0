import { InputError, quote } from '@coneyard/models';

export const DAY_MS = 86_400_000;
const OFFSET = /GMT(?:([+-])(\d\d):(\d\d))?/;

/** Making a formatter costs far more than using one. Names differ in case alone, so the map stays small. */
const formatters = new Map<string, Intl.DateTimeFormat>();

/**
 * An IANA time zone. Instants are milliseconds since 1970; a reading is what the zone's clocks show, as the
 * instant at which UTC shows the same. No zone changes its offset twice within two days.
 */
export class Zone {
  private readonly formatter: Intl.DateTimeFormat;

  constructor(name: string) {
    const key = name.toLowerCase();
    try {
      this.formatter =
        formatters.get(key) ??
        new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' });
    } catch {
      const reason = `${quote(name)} is not an IANA time zone, such as Europe/Oslo or America/New_York`;
      throw new InputError(reason, { field: 'timeZone' });
    }
    formatters.set(key, this.formatter);
  }

  offsetAt(instant: number): number {
    const [, sign = '+', hours = 0, minutes = 0] = OFFSET.exec(this.formatter.format(instant)) ?? [];
    return Number(`${sign}1`) * (60 * Number(hours) + Number(minutes)) * 60_000;
  }

  readingAt(instant: number): number {
    return instant + this.offsetAt(instant);
  }

  /** The earlier one if the clocks show the reading twice, and none if they jump over it. */
  instantOf(reading: number): number | undefined {
    const candidates = [-DAY_MS, DAY_MS].map((shift) => reading - this.offsetAt(reading + shift));
    return candidates.find((instant) => this.readingAt(instant) === reading);
  }

  /** The first instant with another offset than `from`. The offset at `to` must be another. */
  changeBetween(from: number, to: number): number {
    const offset = this.offsetAt(from);
    while (to - from > 1) {
      const middle = Math.floor((from + to) / 2);
      if (this.offsetAt(middle) === offset) from = middle;
      else to = middle;
    }
    return to;
  }
}
