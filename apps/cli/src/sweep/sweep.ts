import { parseJson, readPoints, readText } from '@coneyard/formats';
import { formatBytes, keeps, type Sweep, type SweepInfo } from '@coneyard/models';
import { ExitCode } from '../exit-codes.js';
import { bytesOf, concerning } from '../files.js';
import { about, badInput, connect } from '../remote/connect.js';
import { submitQueryOf } from '../remote/inputs.js';
import { endingOf, exitCodeOf, followSweep } from '../remote/outcome.js';
import { checkOutput, goesToFile, rowsQuery, writeOutput } from '../remote/output.js';
import { print } from '../remote/print.js';
import type { Progress } from '../remote/progress.js';
import type { SweepFlags } from './flags.js';

/** A sweep that is expected to store more than this says so. */
const NOTABLE_BYTES = 100e6;

/** Not yet checked, beyond being an object. */
async function loadSweep(
  file: string,
  { points: csv, decimal, delimiter, encoding }: SweepFlags,
): Promise<Sweep> {
  const bytes = await bytesOf(file);
  const sweep = concerning(file, () => parseJson(readText(bytes))) as Sweep;
  if (typeof sweep !== 'object' || !sweep || Array.isArray(sweep))
    throw badInput(`${file}: expected a JSON object`);
  if (csv === undefined) return sweep;
  const table = await bytesOf(csv);
  const { grid, ...template } = sweep;
  return { ...template, points: concerning(csv, () => readPoints(table, { decimal, delimiter, encoding })) };
}

function mentionSize({ keep, storage }: SweepInfo): void {
  if (storage.expectedBytes < NOTABLE_BYTES) return;
  const advice =
    keep === 'summary' ? '' : ` --keep ${keep === 'x' ? 'summary' : 'x or --keep summary'} would store less.`;
  console.error(`This sweep will store about ${formatBytes(storage.expectedBytes)}.${advice}`);
}

function conclude(ended: Progress, flags: SweepFlags): ExitCode {
  console.error(endingOf(ended) + (goesToFile(flags) ? ` Wrote ${flags.output}.` : ''));
  if (flags.json && goesToFile(flags)) console.log(JSON.stringify(ended));
  return exitCodeOf(ended);
}

export async function sweep(file: string, flags: SweepFlags): Promise<ExitCode> {
  const { local, points, keep, idempotencyKey } = flags;
  const query = rowsQuery(flags);
  await checkOutput(flags);
  if (local) {
    const { sweepHere } = await import('./sweep-here.js');
    return conclude(await sweepHere(file, await loadSweep(file, flags), flags), flags);
  }
  if (flags.dataset)
    throw badInput('--dataset needs --local; a server takes it by "coneyard dataset upload"');

  const dropped = keep && query.include?.find((part) => !keeps(keep, part));
  if (dropped) throw badInput(`--include ${dropped} needs --keep ${dropped}`);

  const client = connect(flags);
  const body =
    points === undefined && !keep
      ? await bytesOf(file)
      : { ...(await loadSweep(file, flags)), ...(keep && { keep }) };
  const queued = await about(file, client.submitSweep(body, submitQueryOf(flags), { idempotencyKey }));
  mentionSize(queued);
  // Whoever says how to write the results wants them.
  if (!(flags.wait || flags.output || flags.format || flags.include || flags.unsolved)) {
    print(flags, queued, ({ id }) => id);
    return ExitCode.ok;
  }
  console.error(`Sweep ${queued.id} is queued. It goes on if you stop waiting.`);
  const ended = await followSweep(client, queued.id);
  await writeOutput(flags, await client.getSweepResults(ended.id, query));
  return conclude(ended, flags);
}
