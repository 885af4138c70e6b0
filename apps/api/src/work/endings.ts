import type { ServerResponse } from 'node:http';
import { hasEnded, type State } from '@coneyard/models';
import { Injectable } from '@nestjs/common';

/** Endings are announced. Looking again now and then covers a connection that died without a sign. */
const LOOK_AGAIN_MS = 5000;

/** Holds long polls until their job or sweep ends. */
@Injectable()
export class Endings {
  private readonly waiters = new Map<string, Set<() => void>>();
  /** Once set, no poll waits. */
  isClosing = false;
  /** While this stands still, no work has ended unseen. */
  wakeCount = 0;

  /** Returns what `read` gives once the work has ended, the time is up or the caller has left. */
  async await<Info extends { state: State }>(
    id: string,
    seconds: number,
    response: ServerResponse,
    read: () => Promise<Info>,
  ): Promise<Info> {
    const deadline = performance.now() + 1000 * seconds;
    for (;;) {
      const remainingMs = deadline - performance.now();
      if (remainingMs <= 0 || this.isClosing) return read();
      // Set before reading, so that an ending in between is not missed.
      const alarm = this.setAlarm(id, Math.min(remainingMs, LOOK_AGAIN_MS), response);
      try {
        const info = await read();
        if (hasEnded(info.state) || response.closed) return info;
        await alarm.rung;
      } finally {
        alarm.clear();
      }
    }
  }

  /** Makes the polls of one job or sweep, or all, look again. */
  wake(id?: string): void {
    this.wakeCount++;
    const groups = id === undefined ? this.waiters.values() : [this.waiters.get(id) ?? []];
    for (const group of groups) for (const ring of group) ring();
  }

  /** Answers every poll now, so that none holds up a shutdown. */
  close(): void {
    this.isClosing = true;
    this.wake();
  }

  private setAlarm(id: string, milliseconds: number, response: ServerResponse) {
    let ring!: () => void;
    const rung = new Promise<void>((resolve) => (ring = resolve));
    const timer = setTimeout(ring, milliseconds);
    const group = this.waiters.get(id) ?? new Set();
    this.waiters.set(id, group.add(ring));
    response.once('close', ring);
    const clear = () => {
      clearTimeout(timer);
      response.off('close', ring);
      group.delete(ring);
      if (group.size === 0) this.waiters.delete(id);
    };
    return { rung, clear };
  }
}
