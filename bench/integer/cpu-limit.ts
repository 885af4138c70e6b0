/** Asking for the CPU time is a system call, so it is done only this often. */
const POLL_MS = 10;

/** A stopwatch of this process's CPU time, which other work on the machine does not stretch. */
export class CpuClock {
  private readonly start = process.cpuUsage();
  private polledAt = -Infinity;
  private polled = 0;

  get seconds(): number {
    const { user, system } = process.cpuUsage(this.start);
    return (user + system) / 1e6;
  }

  hasPassed(seconds: number): boolean {
    if (performance.now() - this.polledAt > POLL_MS)
      [this.polledAt, this.polled] = [performance.now(), this.seconds];
    return this.polled >= seconds;
  }
}
