/** Work this quick, on average, spends much of its time on its claim. */
const QUICK_MS = 10;
/** The average follows this many pieces of work, so that one pause of the process does not end a stream. */
const AVERAGED = 32;
/** From here it takes some 13 instant solves to begin a stream. */
const INITIAL_MEAN_MS = 1.5 * QUICK_MS;
const ENTRIES_AHEAD = 16;
/** How long work may wait in this worker, at each of two places, while another worker might be free. */
export const PATIENCE_MS = 250;

/**
 * During a stream of quick work, takes more entries from the queue than there are threads and lets them through in
 * groups, so that a group is claimed in one round trip. At other times nothing waits here.
 */
export class Lookahead {
  /** Told how many entries to hold at once. */
  onResize?: (entries: number) => void;
  private meanMs = INITIAL_MEAN_MS;
  private admitted = 0;
  private readonly waiting: (() => void)[] = [];
  private lull?: NodeJS.Timeout;

  constructor(private readonly threads: number) {}

  /** Begins `work` once a thread needs more, together with all other work that waits. */
  async inGroup<T>(work: () => Promise<T>): Promise<T> {
    if (this.meanMs < QUICK_MS && this.admitted >= this.threads) {
      await new Promise<void>((resolve) => this.waiting.push(resolve));
    } else this.admitted++;
    try {
      return await work();
    } finally {
      if (--this.admitted < this.threads) this.admitWaiting();
    }
  }

  /** Notes how long a thread took over one piece of work. */
  observe(milliseconds: number): void {
    this.lull = this.lull?.refresh() ?? setTimeout(() => this.setMean(INITIAL_MEAN_MS), PATIENCE_MS).unref();
    this.setMean(Math.min(this.meanMs + (milliseconds - this.meanMs) / AVERAGED, INITIAL_MEAN_MS));
  }

  private setMean(meanMs: number): void {
    this.meanMs = meanMs;
    const isQuick = meanMs < QUICK_MS;
    this.onResize?.(this.threads + (isQuick ? ENTRIES_AHEAD : 0));
    if (!isQuick) this.admitWaiting();
  }

  private admitWaiting(): void {
    this.admitted += this.waiting.length;
    for (const admit of this.waiting.splice(0)) admit();
  }
}
