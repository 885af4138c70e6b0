import { InputError, parseProblem, type Problem, type SolveOptions } from '@coneyard/models';
import { resolveReadOptions, type ReadOptions } from '../common/read-settings.js';
import { unpack } from '../text/decode.js';
import { readBinaryTask } from './read-task.js';
import { isBinaryTask } from './task-archive.js';
import type { TaskLayout } from './task-layout.js';
import { optionsOfTask } from './task-options.js';

/** A task as MOSEK's clients send it to a server: binary, perhaps compressed, and with parameters that count. */
export function readRemoteTask(
  content: Uint8Array,
  { limits }: Pick<ReadOptions, 'limits'>,
): { problem: Problem; layout: TaskLayout; options: SolveOptions } {
  const bytes = unpack(content, limits);
  if (!isBinaryTask(bytes)) throw new InputError('expected a binary MOSEK task; other files go to /v1/jobs');
  const { problem, layout, parameters } = readBinaryTask(bytes, resolveReadOptions({ limits }));
  return { problem: parseProblem(problem, limits), layout, options: optionsOfTask(problem, parameters) };
}
