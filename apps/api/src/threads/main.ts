import { readSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { gunzipSync } from 'node:zlib';
import { InputError, type LimitError } from '@coneyard/models';
import { usableCores } from '@coneyard/runtime/cpu-limit';
import { useSpareCores } from '@coneyard/solver';
import { isCompressed } from '@coneyard/store/codec';
import { tightened } from '../limits.js';
import { LIGHT_BYTES, loadOf, type Answer, type Call, type PipedCall } from './protocol.js';
import { TASKS } from './tasks.js';

/** A few bytes can declare a huge problem. One past these sizes would hold a pooled thread for too long. */
const LIGHT_LIMITS = { maxBytes: LIGHT_BYTES, maxVariables: 100_000, maxRows: 100_000, maxNonzeros: 500_000 };

const STANDARD_INPUT = 0;

async function perform({ name, input, limits }: Call): Promise<Answer> {
  try {
    return { output: await TASKS[name](input as never, limits) };
  } catch (error) {
    if (!(error instanceof InputError)) return { failure: error as Error };
    const { message, field, line, limit } = error as LimitError;
    return { refusal: { message, field, line, limit } };
  }
}

function inflatesTooFar(bytes: Uint8Array): boolean {
  try {
    if (isCompressed(bytes)) gunzipSync(bytes, { maxOutputLength: LIGHT_BYTES });
    return false;
  } catch (error) {
    // The task itself reports damaged data.
    return (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE';
  }
}

/** As a pooled thread. Gives nothing for input that turns out to need a process. */
export default async function performIfLight(call: Call): Promise<Answer | undefined> {
  if (loadOf(call).texts.some(inflatesTooFar)) return undefined;
  // Datasets are given only for a portfolio, whose problem is counted and not built.
  const isFromDatasets = call.name === 'readJob' && 'table0' in call.input;
  const limits = tightened(call.limits, isFromDatasets ? { maxBytes: LIGHT_BYTES } : LIGHT_LIMITS);
  const answer = await perform({ ...call, limits });
  const passed = 'refusal' in answer ? answer.refusal.limit : undefined;
  return passed && limits[passed] < call.limits[passed] ? undefined : answer;
}

async function performPiped({ lengths, ...call }: PipedCall): Promise<void> {
  const all = Buffer.allocUnsafeSlow(lengths.reduce((sum, [, length]) => sum + length, 0));
  let end = 0;
  // Straight into place, where a stream would allocate and copy each chunk.
  while (end < all.length) {
    const count = readSync(STANDARD_INPUT, all, end, all.length - end, null);
    if (count === 0) return;
    end += count;
  }
  for (const [field, length] of lengths.reverse()) {
    Object.assign(call.input, { [field]: all.subarray(end - length, end) });
    end -= length;
  }
  process.send?.(await perform(call));
}

if (isMainThread) {
  // For the check of a large covariance. This process has a low priority, and gives way to small requests.
  useSpareCores(() => usableCores() - 1);
  // The listener keeps the process alive until the API has read the answer, or has died.
  process.on('message', performPiped);
  // Ctrl-C reaches the whole process group, and the API decides how long to wait for this task.
  process.on('SIGINT', () => {});
}
