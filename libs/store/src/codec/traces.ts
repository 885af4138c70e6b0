// A job's `trace` document: its log and its iterations.
import { iterationLine, type IterationRecord, type SearchRecord } from '@coneyard/models';
import { packJson, unpackJson, type Packed } from './packed.js';

export interface Trace {
  log: string[];
  iterations: IterationRecord[];
  /** With integer variables. */
  search?: SearchRecord[];
}

/** A line of text, or an iteration that has not been printed. */
export type LogEntry = string | IterationRecord;

interface StoredTrace extends Trace {
  /**
   * Iterations that are in neither list, in base64: for each, its place in the whole log and its `FIGURES`, as doubles.
   * A release that does not know this field still shows the rest of the log.
   */
  rows?: string;
}

const FIGURES = [
  'iteration',
  'primalObjective',
  'dualObjective',
  'primalResidual',
  'dualResidual',
  'gap',
  'mu',
  'step',
  'seconds',
] as const satisfies (keyof IterationRecord)[];
const NUMBER_BYTES = Float64Array.BYTES_PER_ELEMENT;
const ROW_BYTES = NUMBER_BYTES * (1 + FIGURES.length);

export function packTrace(entries: readonly LogEntry[], search?: SearchRecord[]): Packed {
  const log = entries.filter((entry) => typeof entry === 'string');
  const rows = Buffer.allocUnsafe(ROW_BYTES * (entries.length - log.length));
  let end = 0;
  entries.forEach((entry, place) => {
    if (typeof entry === 'string') return;
    end = rows.writeDoubleLE(place, end);
    for (const figure of FIGURES) end = rows.writeDoubleLE(entry[figure], end);
  });
  return packJson({ log, iterations: [], search, rows: rows.toString('base64') } satisfies StoredTrace);
}

export function unpackTrace(packed: Packed): Trace {
  const { rows: encoded = '', ...trace } = unpackJson<StoredTrace>(packed);
  const rows = Buffer.from(encoded, 'base64');
  for (let start = 0; start < rows.length; start += ROW_BYTES) {
    const record = {} as IterationRecord;
    FIGURES.forEach((figure, k) => (record[figure] = rows.readDoubleLE(start + NUMBER_BYTES * (1 + k))));
    trace.iterations.push(record);
    trace.log.splice(rows.readDoubleLE(start), 0, iterationLine(record));
  }
  return trace;
}
