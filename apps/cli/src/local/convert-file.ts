import { writeFile } from 'node:fs/promises';
import { gzipSync } from 'node:zlib';
import { writeProblem } from '@coneyard/formats';
import { WRITABLE_FORMATS } from '@coneyard/models';
import { ExitCode } from '../exit-codes.js';
import { CliError } from '../failure.js';
import { concerning, loadProblem, loadResult } from './files.js';

export interface ConvertFlags {
  relax?: boolean;
  result?: string;
  json?: boolean;
}

export async function convertFile(input: string, output: string, flags: ConvertFlags): Promise<void> {
  const [, ending, gzip] = /\.(\w+?)(\.gz)?$/.exec(output.toLowerCase()) ?? [];
  const format = WRITABLE_FORMATS.find((known) => known === ending);
  if (!format) {
    const endings = WRITABLE_FORMATS.map((known) => `.${known}`).join(', ');
    throw new CliError(
      `${output}: the name must end in one of ${endings}, with or without .gz`,
      ExitCode.badInput,
    );
  }
  const problem = await loadProblem(input, flags.relax);
  const result = flags.result === undefined ? undefined : await loadResult(flags.result, problem);
  const text = concerning(output, () => writeProblem(problem, format, result));
  await writeFile(output, gzip ? gzipSync(text) : text);
  if (flags.json) console.log(JSON.stringify({ file: output, format }));
}
