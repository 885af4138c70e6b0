import { verify } from '@coneyard/solver';
import { ExitCode } from '../exit-codes.js';
import { CliError } from '../failure.js';
import { loadProblem, loadResult } from '../files.js';

export interface VerifyFlags {
  tolerance: number;
  relax?: boolean;
  json?: boolean;
}

export async function verifyFiles(
  problemFile: string,
  resultFile: string,
  flags: VerifyFlags,
): Promise<ExitCode> {
  const problem = await loadProblem(problemFile, flags.relax);
  const result = await loadResult(resultFile, problem);
  if (result.status === 'unknown')
    throw new CliError(`${resultFile}: the status unknown claims nothing to check`);

  const { holds, errors } = verify(problem, result, flags.tolerance);
  if (flags.json) {
    console.log(JSON.stringify({ holds, errors }));
  } else {
    console.log(
      `${result.status} ${holds ? 'holds' : 'DOES NOT HOLD'} within ${flags.tolerance.toExponential()}`,
    );
    for (const [name, error] of Object.entries(errors))
      console.log(`  ${name.padEnd(20)}${error.toExponential(1)}`);
  }
  return holds ? ExitCode.ok : ExitCode.failed;
}
