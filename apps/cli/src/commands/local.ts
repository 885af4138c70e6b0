import type { Command } from 'commander';
import { integer, positiveNumber } from '../arguments.js';
import { examples } from '../help.js';
import { datasetFiles, INTEGER_GAP, withCsvOptions } from './client-options.js';

const RELAX = ['--relax', 'treat integer variables as continuous'] as const;
const PROBLEM_FILE = 'a problem in any format of docs/formats.md, plain or compressed; - is standard input';

export function registerSolve(program: Command): void {
  const command = program
    .command('solve')
    .description('solve problems or portfolios here, with no server')
    .argument('<file...>', PROBLEM_FILE)
    .option('--json', 'print a Result per line, or {"error"} for a file that is refused')
    .option(...RELAX)
    .option(...INTEGER_GAP)
    .option('--polish', 'take extra steps for an accurate x')
    .option('--time-limit <seconds>', 'for each file', positiveNumber)
    .option(
      '--tolerance <number>',
      'relative residuals and gap at which to stop (default: 1e-8)',
      positiveNumber,
    )
    .option('--max-iterations <count>', 'for each file (default: 200)', integer(0))
    .option(
      '--threads <count>',
      'the most that a large problem may use (default: one for each core)',
      integer(1),
    )
    .option('--log', 'print the iteration log to standard error')
    .addOption(datasetFiles())
    .addHelpText(
      'after',
      examples(
        ['coneyard solve examples/pow1.json', 'print the status, the objective and x'],
        ['coneyard solve models/*.cbf.gz --json > results.ndjson', 'keep whole results'],
        [
          'coneyard solve rebalance.json --dataset prices=prices.csv',
          'a portfolio, with a file for its dataset',
        ],
      ),
    )
    .addHelpText('after', '\nExits with 2 if a file is refused, or else with 3 if a status is unknown.');
  withCsvOptions(command).action(async (files, flags) => {
    const { solveFiles } = await import('../local/solve-files.js');
    process.exitCode = await solveFiles(files, flags);
  });
}

export function registerConvert(program: Command): void {
  program
    .command('convert')
    .description('write a problem in another format')
    .argument('<in>', PROBLEM_FILE)
    .argument('<out>', 'ends in .json, .cbf, .ptf or .jtask; add .gz to compress')
    .option(...RELAX)
    .option('--result <file>', 'a Result to store in a .jtask as its solution')
    .option('--json', 'print {"file", "format"}')
    .addHelpText(
      'after',
      examples(
        ['coneyard convert model.mps model.json', 'see a file as a JSON Problem'],
        ['coneyard convert model.json model.jtask --result result.json', 'hand a solved problem to MOSEK'],
      ),
    )
    .addHelpText(
      'after',
      '\nExits with 2, and writes nothing, if the input is refused or does not fit the format.',
    )
    .action(async (input, output, flags) => {
      const { convertFile } = await import('../local/convert-file.js');
      await convertFile(input, output, flags);
    });
}

export function registerVerify(program: Command): void {
  program
    .command('verify')
    .description('check a solution or certificate against its problem')
    .argument('<problem>', PROBLEM_FILE)
    .argument('<result>', 'a Result in JSON; - is standard input')
    .option('--tolerance <number>', 'the largest relative error that passes', positiveNumber, 1e-6)
    .option(...RELAX)
    .option('--json', 'print {"holds", "errors"}')
    .addHelpText(
      'after',
      examples(['coneyard solve model.cbf --json | coneyard verify model.cbf -', 'solve, then check']),
    )
    .addHelpText('after', '\nExits with 1 if the result does not hold, and with 2 if a file is refused.')
    .action(async (problem, result, flags) => {
      const { verifyFiles } = await import('../local/verify-files.js');
      process.exitCode = await verifyFiles(problem, result, flags);
    });
}
