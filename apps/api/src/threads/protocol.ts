import type { Limits } from '@coneyard/models';
import { splitPacked } from '@coneyard/store/codec';
import type { TASKS } from './tasks.js';

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

export interface Call {
  name: TaskName;
  input: object;
  limits: Limits;
}

/** A call to a process, whose input's bytes follow on standard input in the order of `lengths`. */
export interface PipedCall extends Call {
  lengths: [field: string, length: number][];
}

export type Answer =
  | { output: unknown }
  /** An InputError, whose class does not survive the journey. */
  | { refusal: { message: string; field?: string; line?: number; limit?: keyof Limits } }
  | { failure: Error };

/** Input that is larger than this, after gunzip, gets a process of its own. */
export const LIGHT_BYTES = 4 * 2 ** 20;

export function bytesIn(input: object): [field: string, bytes: Uint8Array][] {
  return Object.entries(input).filter(([, value]) => value instanceof Uint8Array);
}

/** A long series is stored in binary, and planning a job from it takes this share of the time that parsing would. */
const SERIES_SHARE = 1 / 8;

/** The bytes of an input, as they count against `LIGHT_BYTES`, with the text among them that may yet be inflated. */
export function loadOf({ name, input }: Call): { bytes: number; texts: Uint8Array[] } {
  const load = { bytes: 0, texts: [] as Uint8Array[] };
  for (const [field, bytes] of bytesIn(input)) {
    const isPlannedFrom = (name === 'readJob' || name === 'readSweep') && field.startsWith('table');
    const { json, arrays } = isPlannedFrom ? splitPacked(bytes) : { json: bytes, arrays: [] };
    load.bytes += json.length + SERIES_SHARE * arrays.length;
    load.texts.push(json);
  }
  return load;
}
