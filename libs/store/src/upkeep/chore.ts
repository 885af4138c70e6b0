import { occasionalWarning, pause, type Logger } from '@coneyard/runtime';
import type { Database } from '../postgres/database.js';

/** A process whose timer fires a little early still gets its turn. */
const TIMER_SLACK = 0.9;

export interface ChorePlan {
  name: string;
  everySeconds: number;
  /** Must be safe to run in two processes at once, as happens when it takes longer than `everySeconds`. */
  run(stopping: AbortSignal): Promise<void>;
}

/** Periodic work that every process is ready to do, and that whichever asks first does for all. */
export class Chore {
  private readonly stopping = new AbortController();
  private readonly stopped: Promise<void>;

  constructor(
    private readonly db: Database,
    logger: Logger,
    private readonly plan: ChorePlan,
  ) {
    this.stopped = this.repeat(occasionalWarning(logger, `${plan.name} failed and will be tried again`));
  }

  stop(): Promise<void> {
    this.stopping.abort();
    return this.stopped;
  }

  private async repeat(warn: (error: unknown) => void): Promise<void> {
    const { signal } = this.stopping;
    while (!signal.aborted) {
      try {
        if (await this.takeTurn()) await this.plan.run(signal);
      } catch (error) {
        warn(error);
      }
      await pause(this.plan.everySeconds * 1000, signal);
    }
  }

  private async takeTurn(): Promise<boolean> {
    const { name, everySeconds } = this.plan;
    const taken = await this.db.$executeRaw`
      INSERT INTO chores (name, started_at) VALUES (${name}, now())
      ON CONFLICT (name) DO UPDATE SET started_at = now()
      WHERE chores.started_at NOT BETWEEN now() - make_interval(secs => ${everySeconds * TIMER_SLACK}::float8)
        AND now() + make_interval(secs => ${everySeconds}::float8)`;
    return taken > 0;
  }
}
