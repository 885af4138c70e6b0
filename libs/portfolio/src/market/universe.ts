import { didYouMean, namesDataset, quote, type PerAsset } from '@coneyard/models';
import { refuse } from '../common/refuse.js';

export const EVERY_OTHER_ASSET = '*';

export function isByTicker<T>(given: PerAsset<T> | undefined): given is Record<string, T> {
  return typeof given === 'object' && given !== null && !Array.isArray(given) && !namesDataset(given);
}

/** The assets of a portfolio, and the ways its fields refer to them. */
export class Universe {
  private readonly indices = new Map<string, number>();
  private readonly excluded: Set<string>;
  private blank?: Record<string, unknown>;

  constructor(
    readonly assets: string[],
    excluded: string[] = [],
    /** Left out for missing data. */
    readonly dropped: string[] = [],
  ) {
    this.excluded = new Set([...excluded, ...dropped]);
    assets.forEach((ticker, index) => {
      if (this.indices.has(ticker)) refuse(`data.assets[${index}]`, `"${ticker}" is listed twice`);
      this.indices.set(ticker, index);
    });
  }

  has(ticker: string): boolean {
    return this.indices.has(ticker);
  }

  /** `undefined` for an asset that was excluded. */
  indexOf(ticker: string, field: string): number | undefined {
    const index = this.indices.get(ticker);
    if (index === undefined && !this.excluded.has(ticker)) {
      refuse(field, `${quote(ticker)} is not among the assets${didYouMean(ticker, this.assets)}`);
    }
    return index;
  }

  byTicker<T>(values: ArrayLike<T>): Record<string, T> {
    // Filling in a copy is several times quicker than adding hundreds of keys.
    const record = {
      ...(this.blank ??= Object.fromEntries(this.assets.map((ticker) => [ticker, undefined]))),
    };
    this.assets.forEach((ticker, i) => (record[ticker] = values[i]));
    return record as Record<string, T>;
  }

  /** One value per asset. Without a `fallback`, every asset must be given one. */
  spread<T extends number | null>(given: PerAsset<T>, field: string, fallback?: T): T[] {
    const { assets } = this;
    if (Array.isArray(given)) {
      if (given.length !== assets.length) {
        refuse(field, `has ${given.length} entries for ${assets.length} assets`);
      }
      return given;
    }
    if (namesDataset(given)) refuse(`${field}.dataset`, `"${given.dataset}" has not been supplied`);
    if (!isByTicker(given)) return assets.map(() => given as T);
    const rest = Object.hasOwn(given, EVERY_OTHER_ASSET) ? given[EVERY_OTHER_ASSET] : fallback;
    const values = assets.map(() => rest);
    for (const ticker of Object.keys(given)) {
      const index = ticker === EVERY_OTHER_ASSET ? undefined : this.indexOf(ticker, field);
      if (index !== undefined) values[index] = given[ticker];
    }
    const lacking = values.indexOf(undefined);
    if (lacking >= 0) refuse(field, `has no value for "${assets[lacking]}"; give one, or "*" for all others`);
    return values as T[];
  }

  spreadNonnegative(given: PerAsset, field: string, fallback?: number): number[] {
    const values = this.spread(given, field, fallback);
    const index = values.findIndex((value) => value < 0);
    if (index >= 0)
      refuse(field, `must not be negative, but is ${values[index]} for "${this.assets[index]}"`);
    return values;
  }
}
