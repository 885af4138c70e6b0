import type { JobInfo } from '@coneyard/models';
import { ExitCode } from '../exit-codes.js';
import { bytesOf } from '../files.js';
import { about, badInput, connect } from './connect.js';
import { forEachInput, isRefusal, submitQueryOf, type SubmitFlags } from './inputs.js';
import { print } from './print.js';
import { report, type WaitFlags } from './work.js';

export async function submit(files: string[], flags: SubmitFlags & WaitFlags): Promise<ExitCode> {
  const { idempotencyKey } = flags;
  if (idempotencyKey !== undefined && files.length > 1)
    throw badInput('--idempotency-key is for a single file');
  const client = connect(flags);
  const send = async (file: string): Promise<JobInfo> =>
    about(file, client.submitJob(await bytesOf(file), submitQueryOf(flags), { idempotencyKey }));

  if (!flags.wait) {
    return forEachInput(files, flags, async (file) => {
      print(flags, await send(file), ({ id }) => id);
      return ExitCode.ok;
    });
  }
  // All are queued before the first is waited for, so that they are solved side by side.
  const sent: { file: string; job: Promise<JobInfo> }[] = [];
  for (const file of files) {
    const job = send(file);
    sent.push({ file, job });
    if (!(await job.then(() => true, isRefusal))) break;
  }
  return forEachInput(sent, flags, async ({ file, job }) => {
    const queued = await job;
    if (files.length > 1 && !flags.json) console.log(`\n== ${file}`);
    return report(client, queued, flags);
  });
}
