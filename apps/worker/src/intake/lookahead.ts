/** Work this quick, on average, spends much of its time on its claim. */
const QUICK_MS = 10;
/** The average follows this many pieces of work, so that one pause of the process does not end a stream. */
const AVERAGED = 32;
/** From here it takes some 13 instant solves to begin a stream. */
const INITIAL_MEAN_MS = 1.5 * QUICK_MS;
const JOBS_AHEAD = 32;
/** Jobs that share a trip to a thread should take about this long together. */
const GROUP_MS = 5;
/** A stream is over when nothing has ended for this long. */
export const LULL_MS = 250;

/** Tells a stream of quick work, during which jobs are claimed in groups, one round trip for many. */
export class Lookahead {
  private meanMs = INITIAL_MEAN_MS;
  private observedAt = 0;

  /** How many jobs to claim beyond those for the free threads. */
  get jobsAhead(): number {
    return this.currentMeanMs() < QUICK_MS ? JOBS_AHEAD : 0;
  }

  /** How many jobs to give to a thread at once. */
  get groupSize(): number {
    return Math.max(1, Math.floor(GROUP_MS / this.currentMeanMs()));
  }

  /** Notes how long a thread took over one piece of work. */
  observe(milliseconds: number): void {
    const meanMs = this.currentMeanMs();
    this.meanMs = Math.min(meanMs + (milliseconds - meanMs) / AVERAGED, INITIAL_MEAN_MS);
    this.observedAt = performance.now();
  }

  private currentMeanMs(): number {
    return performance.now() - this.observedAt < LULL_MS ? this.meanMs : INITIAL_MEAN_MS;
  }
}
