import { formatBytes } from '@coneyard/models';
import { ExitCode } from '../exit-codes.js';
import { connect, type ClientFlags } from './connect.js';
import { facts, print } from './print.js';

export async function storage(flags: ClientFlags): Promise<ExitCode> {
  print(flags, await connect(flags).getStorage(), ({ jobs, sweeps, datasets, usedBytes, limitBytes }) =>
    facts({
      jobs: formatBytes(jobs),
      sweeps: formatBytes(sweeps),
      datasets: formatBytes(datasets),
      total: formatBytes(usedBytes),
      quota: limitBytes === null ? 'none' : formatBytes(limitBytes),
    }),
  );
  return ExitCode.ok;
}
