import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { parseJson, readProblem, readText } from '@coneyard/formats';
import { InputError, parseResult, requireResultFits, type Problem, type Result } from '@coneyard/models';
import { ExitCode } from './exit-codes.js';
import { CliError } from './failure.js';

const STANDARD_INPUT = '-';

/** Runs `work`, and puts the file's name in front of a refusal. */
export function concerning<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new CliError(`${file}: ${error.message}`, ExitCode.badInput, { cause: error });
  }
}

export async function bytesOf(file: string): Promise<Uint8Array> {
  if (file === STANDARD_INPUT) return buffer(process.stdin);
  return readFile(file).catch((error: NodeJS.ErrnoException) => {
    // Reading a folder fails without saying which.
    throw Object.assign(error, { path: file });
  });
}

export async function loadProblem(file: string, relax?: boolean): Promise<Problem> {
  const bytes = await bytesOf(file);
  return concerning(file, () => readProblem(bytes, { relax }));
}

export async function loadResult(file: string, problem: Problem): Promise<Result> {
  const bytes = await bytesOf(file);
  return concerning(file, () => {
    const result = parseResult(parseJson(readText(bytes)));
    requireResultFits(problem, result);
    return result;
  });
}
