import type { Attempt, ClaimedBatch, ClaimedJob, Store } from '@coneyard/store';

export type ClaimedWork = ClaimedJob | ClaimedBatch;

export interface HeldAttempt extends Attempt {
  /** The job or sweep. */
  subject: string;
  interruption: AbortController;
}

/** The attempts that this worker has claimed and not yet recorded. */
export class HeldAttempts {
  readonly counts = { job: 0, batch: 0 };
  private readonly byToken = new Map<string, HeldAttempt>();
  private onEmpty?: () => void;

  constructor(private readonly store: Store) {}

  get size(): number {
    return this.byToken.size;
  }

  has({ token }: Attempt): boolean {
    return this.byToken.has(token);
  }

  begin(work: ClaimedWork): HeldAttempt {
    const { kind, id, token } = work;
    const subject = work.kind === 'job' ? id : work.sweepId;
    const attempt = { kind, id, token, subject, interruption: new AbortController() };
    this.byToken.set(token, attempt);
    this.counts[kind]++;
    return attempt;
  }

  end({ kind, token }: HeldAttempt): void {
    this.byToken.delete(token);
    this.counts[kind]--;
    if (this.size === 0) this.onEmpty?.();
  }

  /** Interrupts the attempts at one job or sweep, or all. */
  interrupt(subject?: string): void {
    for (const attempt of this.byToken.values()) {
      if (subject === undefined || attempt.subject === subject) attempt.interruption.abort();
    }
  }

  /** Renews the leases, and interrupts work that was cancelled or given to another worker. */
  async renew(): Promise<void> {
    const attempts = [...this.byToken.values()];
    const held = await this.store.leases.renew(attempts);
    for (const { token, interruption } of attempts) if (!held.has(token)) interruption.abort();
  }

  /** For one caller at a time. */
  async allEnded(): Promise<void> {
    if (this.size > 0) await new Promise<void>((resolve) => (this.onEmpty = resolve));
  }
}
