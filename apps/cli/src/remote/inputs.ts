import type { SubmitQuery } from '@coneyard/client';
import { tableOptionsSchema, type SolveOptions, type TableOptions } from '@coneyard/models';
import { ExitCode } from '../exit-codes.js';
import { describeFailure, reportFailure } from '../failure.js';
import { explained, type ClientFlags } from './connect.js';
import { worstOf } from './outcome.js';

export interface SolveFlags extends Omit<SolveOptions, 'timeLimitSeconds'> {
  timeLimit?: number;
}

export interface SubmitFlags
  extends SolveFlags, Pick<SubmitQuery, 'name' | 'priority' | 'label' | 'notify' | 'notifyOn'> {
  idempotencyKey?: string;
}

/** Only the options that were given, so that a file's own stay in force. */
export function solveOptionsOf(flags: SolveFlags): SolveOptions {
  const { tolerance, maxIterations, timeLimit, polish, relax, integerGap } = flags;
  const warmStart = flags.warmStart === false ? false : undefined;
  const options = {
    tolerance,
    maxIterations,
    timeLimitSeconds: timeLimit,
    polish,
    relax,
    integerGap,
    warmStart,
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

export function submitQueryOf(flags: SubmitFlags): SubmitQuery {
  const { name, priority, label, notify, notifyOn } = flags;
  return { name, priority, label, notify, notifyOn, ...solveOptionsOf(flags) };
}

export function tableOptionsOf(flags: TableOptions): TableOptions {
  const names = tableOptionsSchema.keyof().options;
  return Object.fromEntries(names.map((name) => [name, flags[name]]));
}

export function isRefusal(error: unknown): boolean {
  return describeFailure(explained(error)).exitCode === ExitCode.badInput;
}

/** Goes on after an input that is refused, but not after a failure that the next would meet too. */
export async function forEachInput<Input>(
  inputs: Input[],
  { json }: ClientFlags,
  handle: (input: Input) => Promise<ExitCode>,
): Promise<ExitCode> {
  const codes: ExitCode[] = [];
  for (const input of inputs) {
    try {
      codes.push(await handle(input));
    } catch (cause) {
      const error = explained(cause);
      if (!isRefusal(error)) throw error;
      codes.push(reportFailure(error));
      if (json) console.log(JSON.stringify({ error: describeFailure(error).message }));
    }
  }
  return worstOf(codes);
}
