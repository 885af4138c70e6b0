import type { PerAsset } from '@coneyard/models';
import { refuse } from './refuse.js';

const EVERY_OTHER_ASSET = '*';

export function isByTicker<T>(given: PerAsset<T>): given is Record<string, T> {
  return typeof given === 'object' && given !== null && !Array.isArray(given);
}

/** The assets of a portfolio, and the ways its fields refer to them. */
export class Universe {
  private readonly indices = new Map<string, number>();
  private readonly excluded: Set<string>;

  constructor(
    readonly assets: string[],
    excluded: string[] = [],
  ) {
    this.excluded = new Set(excluded);
    assets.forEach((ticker, index) => {
      if (this.indices.has(ticker)) refuse(`data.assets[${index}]`, `"${ticker}" is listed twice`);
      this.indices.set(ticker, index);
    });
  }

  /** `undefined` for an asset that was excluded. */
  indexOf(ticker: string, field: string): number | undefined {
    const index = this.indices.get(ticker);
    if (index === undefined && !this.excluded.has(ticker)) {
      refuse(field, `"${ticker}" is not among the assets`);
    }
    return index;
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
    if (!isByTicker(given)) return assets.map(() => given);
    for (const ticker of Object.keys(given)) if (ticker !== EVERY_OTHER_ASSET) this.indexOf(ticker, field);
    const rest = Object.hasOwn(given, EVERY_OTHER_ASSET) ? given[EVERY_OTHER_ASSET] : fallback;
    return assets.map((ticker) => {
      if (Object.hasOwn(given, ticker)) return given[ticker];
      if (rest === undefined) refuse(field, `has no value for "${ticker}"; give one, or "*" for all others`);
      return rest;
    });
  }

  spreadNonnegative(given: PerAsset, field: string): number[] {
    const values = this.spread(given, field);
    const index = values.findIndex((value) => value < 0);
    if (index >= 0)
      refuse(field, `must not be negative, but is ${values[index]} for "${this.assets[index]}"`);
    return values;
  }
}
