import { describeCounts, formatSeconds, Pace } from '@coneyard/client';
import type { SweepInfo } from '@coneyard/models';
import progressBars from 'cli-progress';

export type Progress = Pick<SweepInfo, 'state' | 'progress' | 'statuses'>;

const BAR_WIDTH = 24;
/** Where standard error is a log and not a terminal, a line is added this often. */
const LOG_INTERVAL_MS = 5000;

/** Shows on standard error how far a sweep has come, and the time left. */
export class ProgressDisplay {
  private readonly pace = new Pace();
  private readonly bar = new progressBars.SingleBar({
    format: '{bar} {percentage}%  {text}',
    barsize: BAR_WIDTH,
    barCompleteChar: '█',
    barIncompleteChar: '░',
    clearOnComplete: true,
    // Cuts the line to the terminal's width and leaves its modes alone, so that Ctrl-C has nothing to undo.
    linewrap: true,
  });
  private loggedAt = Date.now();

  update(sweep: Progress): void {
    const { finished, total } = sweep.progress;
    const left = this.pace.secondsLeft(sweep.progress);
    const text = [
      `${finished.toLocaleString('en')}/${total.toLocaleString('en')}`,
      left === undefined ? sweep.state : `${formatSeconds(Math.ceil(left) || 1)} left`,
      describeCounts(sweep),
    ].join('  ');

    if (process.stderr.isTTY) {
      if (this.bar.isActive) this.bar.update(finished, { text });
      else this.bar.start(total, finished, { text });
    } else if (Date.now() - this.loggedAt >= LOG_INTERVAL_MS) {
      this.loggedAt = Date.now();
      console.error(`${Math.floor((100 * finished) / total)}%  ${text}`);
    }
  }

  stop(): void {
    this.bar.stop();
  }
}
