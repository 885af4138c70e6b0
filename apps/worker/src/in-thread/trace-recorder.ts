import type { IterationRecord, SearchRecord } from '@coneyard/models';
import { packTrace, type LogEntry, type Packed } from '@coneyard/store/codec';

/** With these a trace stays within one stored part, however many iterations are allowed. */
const MAX_ENTRIES = 2000;
const MAX_LINE_LENGTH = 300;
const PUBLISH_EVERY_MS = 500;

/** Keeps the beginning and the end of a list that grows too long. */
function append<Entry>(list: Entry[], entry: Entry): void {
  if (list.push(entry) > MAX_ENTRIES) list.splice(MAX_ENTRIES / 2, 1);
}

/** Collects a solve's log and iterations, and publishes them now and then. A quick solve publishes nothing. */
export class TraceRecorder {
  private readonly entries: LogEntry[] = [];
  private search?: SearchRecord[];
  private publishAt = performance.now() + PUBLISH_EVERY_MS;

  constructor(private readonly publish: (trace: Packed) => void) {}

  readonly log = (line: string): void => this.add(line.slice(0, MAX_LINE_LENGTH));

  readonly logIteration = (record: IterationRecord): void => this.add(record);

  readonly onSearch = (record: SearchRecord): void => append((this.search ??= []), record);

  pack(): Packed {
    return packTrace(this.entries, this.search);
  }

  private add(entry: LogEntry): void {
    append(this.entries, entry);
    if (performance.now() < this.publishAt) return;
    this.publishAt = performance.now() + PUBLISH_EVERY_MS;
    this.publish(this.pack());
  }
}
