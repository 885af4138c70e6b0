import PQueue from 'p-queue';

/** Runs a few tasks at a time. A project's task goes behind those of projects that have fewer under way. */
export class FairQueue {
  private readonly queue: PQueue;
  private readonly underWay = new Map<string, number>();

  constructor(concurrency: number) {
    this.queue = new PQueue({ concurrency });
  }

  async add<T>(project: string, task: () => Promise<T>): Promise<T> {
    try {
      return await this.queue.add(task, { priority: -this.count(project, 1) });
    } finally {
      this.count(project, -1);
    }
  }

  private count(project: string, change: number): number {
    const count = (this.underWay.get(project) ?? 0) + change;
    if (count === 0) this.underWay.delete(project);
    else this.underWay.set(project, count);
    return count;
  }
}
