import { randomUUID } from 'node:crypto';
import type { Attempt, Store, WorkItem } from '@coneyard/store';

export interface HeldAttempt extends Attempt {
  /** The job or sweep, once the claim has succeeded. */
  subject?: string;
  interruption: AbortController;
}

/** The attempts that this worker has begun and not yet recorded. */
export class HeldAttempts {
  private readonly attempts = new Set<HeldAttempt>();
  private onEmpty?: () => void;

  constructor(private readonly store: Store) {}

  get size(): number {
    return this.attempts.size;
  }

  begin({ kind, id }: WorkItem): HeldAttempt {
    const attempt = { kind, id, token: randomUUID(), interruption: new AbortController() };
    this.attempts.add(attempt);
    return attempt;
  }

  end(attempt: HeldAttempt): void {
    this.attempts.delete(attempt);
    if (this.attempts.size === 0) this.onEmpty?.();
  }

  /** Interrupts the attempts at one job or sweep, or all. */
  interrupt(subject?: string): void {
    for (const attempt of this.attempts) {
      if (subject === undefined || attempt.subject === subject) attempt.interruption.abort();
    }
  }

  /** Renews the leases, and interrupts work that was cancelled or given to another worker. */
  async renew(): Promise<void> {
    const claimed = [...this.attempts].filter(({ subject }) => subject !== undefined);
    const held = await this.store.leases.renew(claimed);
    for (const { token, interruption } of claimed) if (!held.has(token)) interruption.abort();
  }

  /** For one caller at a time. */
  async allEnded(): Promise<void> {
    if (this.attempts.size > 0) await new Promise<void>((resolve) => (this.onEmpty = resolve));
  }
}
