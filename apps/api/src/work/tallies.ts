interface Tally {
  counted: Promise<number>;
  /** Admitted by this process since the count began. */
  added: number;
  until: number;
}

/** A total for each project that is costly to count: the last count, and what this process has added since. */
export class Tallies {
  private readonly tallies = new Map<string, Tally>();

  constructor(
    private readonly validMs: number,
    private readonly count: (project: string) => Promise<number>,
  ) {}

  /** Adds the amount if the total stays within what is allowed. `used` is the total without it. */
  async add(project: string, amount: number, allowed: number): Promise<{ fits: boolean; used: number }> {
    const addTo = async (tally: Tally) => {
      const used = (await tally.counted) + tally.added;
      const fits = used + amount <= allowed;
      if (fits) tally.added += amount;
      return { fits, used };
    };

    const recent = this.tallies.get(project);
    if (recent && recent.until > performance.now()) {
      const verdict = await addTo(recent);
      if (verdict.fits) return verdict;
    }
    // The total may have fallen since, so only a new count can refuse. Requests that waited together share one.
    const latest = this.tallies.get(project);
    return addTo(latest && latest !== recent ? latest : this.countAgain(project));
  }

  private countAgain(project: string): Tally {
    const counted = Promise.resolve(this.count(project));
    const tally = { counted, added: 0, until: performance.now() + this.validMs };
    counted.catch(() => (tally.until = 0));
    this.tallies.set(project, tally);
    return tally;
  }
}
