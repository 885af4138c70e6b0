import { pause } from '@coneyard/runtime';

/** An upload that brings less than this in `STALL_MS` gives way when another waits for its memory. */
const PROGRESS_BYTES = 256 * 1024;
const STALL_MS = 3000;
const POLL_MS = 25;

/** The memory that one upload holds. */
export interface Holding {
  bytes: number;
  /** When it last made progress, and how many bytes it had then. `undefined` while the delay is not the sender's. */
  progress?: { at: number; bytes: number };
  cutOff(): void;
}

/**
 * Bounds the memory of large uploads by the bytes that have arrived, not by those declared, so a sender that
 * stalls holds only what it has sent. The oldest upload may always go on, which rules out a deadlock. The
 * others share `sharedBytes`.
 */
export class UploadMemory {
  private readonly holdings = new Set<Holding>();

  constructor(
    private readonly sharedBytes: number,
    private readonly stallMs = STALL_MS,
  ) {}

  /** Waits until the holding may have `bytes` in all, or until `signal` is aborted. */
  async grow(holding: Holding, bytes: number, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    this.holdings.add(holding);
    while (!this.fits(holding, bytes)) {
      holding.progress = undefined;
      this.cutOffStalled();
      await pause(POLL_MS);
      signal.throwIfAborted();
    }
    holding.bytes = bytes;
    if (!holding.progress || bytes >= holding.progress.bytes + PROGRESS_BYTES) {
      holding.progress = { at: performance.now(), bytes };
    }
  }

  release(holding: Holding): void {
    this.holdings.delete(holding);
  }

  private fits(holding: Holding, bytes: number): boolean {
    const [oldest, ...others] = this.holdings;
    const used = others.reduce((sum, other) => sum + (other === holding ? bytes : other.bytes), 0);
    return holding === oldest || used <= this.sharedBytes;
  }

  private cutOffStalled(): void {
    const since = performance.now() - this.stallMs;
    for (const holding of this.holdings) if ((holding.progress?.at ?? Infinity) < since) holding.cutOff();
  }
}
