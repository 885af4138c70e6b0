import { HttpProblem } from '../http/problem.js';

/** Counts each caller's requests within the current second. */
export class RateLimit {
  private readonly counts = new Map<string, number>();
  private windowEnd = 0;

  constructor(private readonly perSecond: number) {}

  count(caller: string): void {
    const now = performance.now();
    if (now >= this.windowEnd) {
      this.counts.clear();
      this.windowEnd = now + 1000;
    }
    const count = (this.counts.get(caller) ?? 0) + 1;
    this.counts.set(caller, count);
    if (count <= this.perSecond) return;
    throw new HttpProblem(429, `over the limit of ${this.perSecond} requests a second`, {
      limit: 'maxRequestsPerSecond',
      retryAfterSeconds: 1,
    });
  }
}
