/** Work this quick spends more on its claim than on its solve. */
const QUICK_MS = 20;
const STREAK = 16;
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
  private streak = 0;
  private admitted = 0;
  private readonly waiting: (() => void)[] = [];
  private lull?: NodeJS.Timeout;

  constructor(private readonly threads: number) {}

  /** Begins `work` once a thread needs more, together with all other work that waits. */
  async inGroup<T>(work: () => Promise<T>): Promise<T> {
    if (this.streak === STREAK && this.admitted >= this.threads) {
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
    if (milliseconds > QUICK_MS) return this.stop();
    this.lull = this.lull?.refresh() ?? setTimeout(() => this.stop(), PATIENCE_MS).unref();
    if (this.streak < STREAK && ++this.streak === STREAK) this.onResize?.(this.threads + ENTRIES_AHEAD);
  }

  private stop(): void {
    this.streak = 0;
    this.onResize?.(this.threads);
    this.admitWaiting();
  }

  private admitWaiting(): void {
    this.admitted += this.waiting.length;
    for (const admit of this.waiting.splice(0)) admit();
  }
}
