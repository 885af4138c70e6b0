import type { SweepInfo } from '@coneyard/models';

/** Long enough to span the batches in which workers report, short enough to follow a change in their number. */
const WINDOW_MS = 30_000;

/** Estimates the time left from the recent rate of progress. */
export class Pace {
  private readonly samples: { time: number; finished: number }[] = [];

  /** Takes the progress as it is now. Gives no estimate until it has seen points finish. */
  secondsLeft(
    { finished, total }: Omit<SweepInfo['progress'], 'failed'>,
    time = Date.now(),
  ): number | undefined {
    const { samples } = this;
    const last = samples.at(-1);
    // A retry takes points back, and time spent in the queue says nothing of the rate.
    if (last && (finished < last.finished || finished === 0)) samples.length = 0;
    if (finished !== samples.at(-1)?.finished) samples.push({ time, finished });
    while (samples.length > 2 && time - samples[1].time > WINDOW_MS) samples.shift();
    const [first] = samples;
    if (finished === first.finished || time === first.time) return undefined;
    return ((total - finished) * (time - first.time)) / (finished - first.finished) / 1000;
  }
}

/** Such as "40 ms", "2.5 s", "3 min 20 s" or "2 h 5 min". */
export function formatSeconds(seconds: number): string {
  if (seconds < 0.9995) return `${Number((seconds * 1000).toPrecision(seconds < 0.01 ? 2 : 3))} ms`;
  if (seconds < 59.5) return `${Number(seconds.toPrecision(2))} s`;
  const [whole, minutes] = [Math.round(seconds), Math.round(seconds / 60)];
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

const COUNTED = [
  ['optimal', 'optimal'],
  ['prim_infeas_cer', 'infeasible'],
  ['dual_infeas_cer', 'unbounded'],
  ['unknown', 'unknown'],
] as const;

/** Such as "28 optimal, 8 infeasible, 1 failed". */
export function describeCounts({ statuses, progress }: Pick<SweepInfo, 'statuses' | 'progress'>): string {
  const counts = COUNTED.map(([status, word]): [number, string] => [statuses[status] ?? 0, word]);
  counts.push([progress.failed, 'failed']);
  return counts
    .filter(([count]) => count > 0)
    .map(([count, word]) => `${count.toLocaleString('en')} ${word}`)
    .join(', ');
}
