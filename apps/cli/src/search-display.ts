import type { SearchRecord } from '@coneyard/models';

/** Where standard error is a log and not a terminal, a line is added this often. */
const LOG_INTERVAL_MS = 5000;

/** Such as "1,200 nodes, incumbent 8092.500, bound 8001.237, gap 1.1%". */
export function describeSearch({ nodes, incumbent, bound, gap }: SearchRecord): string {
  return [
    `${nodes.toLocaleString('en')} nodes`,
    incumbent === null ? 'no incumbent yet' : `incumbent ${incumbent.toPrecision(7)}`,
    ...(bound === null ? [] : [`bound ${bound.toPrecision(7)}`]),
    ...(gap === null ? [] : [`gap ${Number((100 * gap).toPrecision(2))}%`]),
  ].join(', ');
}

/** Shows branch and bound's progress on standard error. It writes at once, since a local solve blocks all timers. */
export class SearchDisplay {
  private loggedAt = Date.now();
  private isShown = false;

  readonly update = (record: SearchRecord): void => {
    if (process.stderr.isTTY) {
      this.stop();
      process.stderr.write(describeSearch(record).slice(0, process.stderr.columns - 1));
      this.isShown = true;
    } else if (Date.now() - this.loggedAt >= LOG_INTERVAL_MS) {
      this.loggedAt = Date.now();
      console.error(describeSearch(record));
    }
  };

  stop(): void {
    if (!this.isShown) return;
    process.stderr.cursorTo(0);
    process.stderr.clearLine(1);
    this.isShown = false;
  }
}
