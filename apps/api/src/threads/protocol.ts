import type { Limits } from '@coneyard/models';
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
