import { writeFile } from 'node:fs/promises';
import { gzipSync } from 'node:zlib';
import { writeProblem } from '@coneyard/formats';
import { formatOfFileName } from '@coneyard/models';
import { concerning, loadProblem, loadResult } from '../files.js';

export interface ConvertFlags {
  relax?: boolean;
  result?: string;
  json?: boolean;
}

export async function convertFile(input: string, output: string, flags: ConvertFlags): Promise<void> {
  const { format, gzip } = concerning(output, () => formatOfFileName(output));
  const problem = await loadProblem(input, flags.relax);
  const result = flags.result === undefined ? undefined : await loadResult(flags.result, problem);
  const text = concerning(output, () => writeProblem(problem, format, result));
  await writeFile(output, gzip ? gzipSync(text) : text);
  if (flags.json) console.log(JSON.stringify({ file: output, format }));
}
