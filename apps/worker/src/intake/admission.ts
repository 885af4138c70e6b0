import type { Allowance, MemoryNeed } from '@coneyard/store';

/**
 * Admits work by the memory that it is expected to need. A suspect, or work that is expected to need more than there
 * is, takes all of it and so runs alone.
 */
export class Admission {
  private readonly admitted = new Set<MemoryNeed>();
  private reservedBytes = 0;
  /** What was running when work first had to wait for room. */
  private obstacles?: MemoryNeed[];

  constructor(private readonly budgetBytes: number) {}

  /** Counts the work as admitted until the returned function is called. */
  admit(need: MemoryNeed): () => void {
    const bytes = this.bytesOf(need);
    this.admitted.add(need);
    this.reservedBytes += bytes;
    return () => {
      this.admitted.delete(need);
      this.reservedBytes = this.admitted.size > 0 ? this.reservedBytes - bytes : 0;
    };
  }

  /**
   * Whether to take nothing until there is room for the first of the waiting work, which is in the order of its turns.
   * Smaller work may pass while that has to wait anyway, but not after, or large work would never find room.
   */
  isMakingRoom(waiting: MemoryNeed[]): boolean {
    if (waiting.every((need) => this.fits(need))) this.obstacles = undefined;
    else this.obstacles ??= [...this.admitted];
    if (!this.obstacles || this.fits(waiting[0])) return false;
    return !this.obstacles.some((need) => this.admitted.has(need));
  }

  /** What to claim from a lane whose first in line has this need. Nothing if there is no room at all. */
  allowance(first: MemoryNeed, wanted: number): Allowance | undefined {
    const room = this.budgetBytes - this.reservedBytes;
    if (room <= 0) return undefined;
    if (!this.fits(first)) return { count: 1, memoryBytes: room, suspect: false };
    if (this.bytesOf(first) === this.budgetBytes)
      return { count: 1, memoryBytes: Number.MAX_VALUE, suspect: true };
    const count = first.memoryBytes * wanted <= room ? wanted : 1;
    return { count, memoryBytes: room / count, suspect: false };
  }

  private fits(need: MemoryNeed): boolean {
    return this.reservedBytes + this.bytesOf(need) <= this.budgetBytes;
  }

  private bytesOf({ memoryBytes, suspect }: MemoryNeed): number {
    return suspect ? this.budgetBytes : Math.min(Math.max(memoryBytes, 1), this.budgetBytes);
  }
}
