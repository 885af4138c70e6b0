import type { ServerResponse } from 'node:http';
import { hasEnded, type State } from '@coneyard/models';
import { Injectable } from '@nestjs/common';

/** Endings are announced. Looking again now and then covers a connection that died without a sign. */
const LOOK_AGAIN_MS = 5000;

/** How many submits and endings are remembered, at least. */
const REMEMBERED = 2048;
const ENDED = Symbol();

/** Holds long polls until their job or sweep ends. */
@Injectable()
export class Endings {
  private readonly waiters = new Map<string, Set<() => void>>();
  /** Once set, no poll waits. */
  isClosing = false;
  /** By id, the project of work that was just accepted, or `ENDED`. The older map is dropped when the newer is full. */
  private recent = [new Map<string, string | typeof ENDED>()];

  /** Notes new work. Until its ending is announced, a poll can wait for it without reading it first. */
  expect(project: string, id: string): void {
    // The announcement travels on another connection, and may overtake the answer to the insert.
    if (!this.recall(id)) this.remember(id, project);
  }

  /** Returns what `read` gives once the work has ended, the time is up or the caller has left. */
  async await<Info extends { state: State }>(
    project: string,
    id: string,
    seconds: number,
    response: ServerResponse,
    read: () => Promise<Info>,
  ): Promise<Info> {
    const deadline = performance.now() + 1000 * seconds;
    for (let isUnfinished = this.recall(id) === project; ; isUnfinished = false) {
      const remainingMs = deadline - performance.now();
      if (remainingMs <= 0 || this.isClosing) return read();
      // Set before reading, so that an ending in between is not missed.
      const alarm = this.setAlarm(id, Math.min(remainingMs, LOOK_AGAIN_MS), response);
      try {
        if (!isUnfinished) {
          const info = await read();
          if (hasEnded(info.state) || response.closed) return info;
        }
        await alarm.rung;
      } finally {
        alarm.clear();
      }
    }
  }

  /** Makes the polls of one job or sweep, or all, look again. */
  wake(id?: string): void {
    if (id === undefined) this.recent = [new Map()];
    else this.remember(id, ENDED);
    const groups = id === undefined ? this.waiters.values() : [this.waiters.get(id) ?? []];
    for (const group of groups) for (const ring of group) ring();
  }

  /** Answers every poll now, so that none holds up a shutdown. */
  close(): void {
    this.isClosing = true;
    this.wake();
  }

  private recall(id: string): string | typeof ENDED | undefined {
    return this.recent[0].get(id) ?? this.recent[1]?.get(id);
  }

  private remember(id: string, news: string | typeof ENDED): void {
    if (this.recent[0].size === REMEMBERED) this.recent = [new Map(), this.recent[0]];
    this.recent[0].set(id, news);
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
