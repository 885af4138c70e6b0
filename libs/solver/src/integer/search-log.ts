import type { SearchRecord, SolveHooks } from '@coneyard/models';

const HEADINGS = ['nodes', 'open', 'incumbent', 'bound', 'gap', 'seconds'];
const WIDTHS = [9, 9, 17, 17, 9, 9];
/** Lines come this far apart at first, and later after each further share of the time so far. */
const LEAST_SECONDS_BETWEEN = 0.5;
const SHARE_BETWEEN = 0.02;

const tableLine = (cells: string[]): string => cells.map((cell, i) => cell.padStart(WIDTHS[i])).join('');

/** Reports a search to the hooks: each new incumbent, and the bound now and then. */
export class SearchLog {
  private nextSeconds = 0;
  private hasHeadings = false;

  constructor(private readonly hooks: SolveHooks) {}

  isDue(seconds: number): boolean {
    return seconds >= this.nextSeconds;
  }

  write(record: SearchRecord): void {
    const { nodes, open, incumbent, bound, gap, seconds } = record;
    this.nextSeconds = seconds + Math.max(LEAST_SECONDS_BETWEEN, SHARE_BETWEEN * seconds);
    this.hooks.onSearch?.(record);
    if (!this.hasHeadings) this.hooks.log?.(tableLine(HEADINGS));
    this.hasHeadings = true;
    const objectives = [incumbent, bound].map((value) => value?.toExponential(8) ?? '-');
    this.hooks.log?.(
      tableLine([`${nodes}`, `${open}`, ...objectives, gap?.toExponential(1) ?? '-', seconds.toFixed(3)]),
    );
  }
}
