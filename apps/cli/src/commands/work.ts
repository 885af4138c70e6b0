import { Option, type Command } from 'commander';
import { integer } from '../arguments.js';
import {
  choice,
  clientCommand,
  datasetFiles,
  LABEL,
  lazily,
  withCsvOptions,
  withRowOptions,
  withSolveOptions,
  withSubmitOptions,
} from './client-options.js';

const work = () => import('../remote/work.js');
const ID = "a job's or a sweep's id";
const WAIT = ['--wait', 'wait for the end, and exit with the code of the outcome'] as const;

export function registerSubmit(program: Command): void {
  const command = clientCommand(
    program,
    'submit',
    'send problem files to the server, a job for each',
    ['coneyard submit examples/pow1.json --wait', 'Solve on the server and print the outcome'],
    ['coneyard submit models/*.mps.gz --label batch=june', 'Queue many, printing an id for each'],
  )
    .argument(
      '<file...>',
      'a problem in any format, or a JSON job with a problem or a portfolio; - is standard input',
    )
    .option(...WAIT)
    .option('--relax', 'treat integer variables as continuous');
  withSubmitOptions(command).action(lazily(() => import('../remote/submit.js'), 'submit'));
}

export function registerSweep(program: Command): void {
  const command = clientCommand(
    program,
    'sweep',
    'solve one template at many parameter values',
    ['coneyard sweep examples/pow1-sweep.json --wait -o results.csv', 'Watch the progress, then write CSV'],
    ['coneyard sweep frontier.json --local --dataset prices.csv', 'The same with no server'],
  )
    .argument('<file>', 'a sweep in JSON; - is standard input')
    .option('--wait', 'show progress, then write the results')
    .addOption(
      new Option('--local', 'solve here, with no server, and write the results').conflicts('idempotencyKey'),
    )
    .option(
      '--points <csv>',
      "a column per parameter and a row per point, in place of the file's grid or points",
    )
    .addOption(datasetFiles('with --local: '))
    .addOption(
      choice('--keep <part>', 'the most that the server stores of each point (default: duals)', [
        'summary',
        'x',
        'duals',
      ]).conflicts('local'),
    )
    .option('--no-warm-start', 'start each point afresh');
  withCsvOptions(withSubmitOptions(withRowOptions(command))).action(
    lazily(() => import('../sweep/sweep.js'), 'sweep'),
  );
}

export function registerStatus(program: Command): void {
  clientCommand(
    program,
    'status',
    'show a job or a sweep, or list the latest',
    ['coneyard status --state failed', 'What went wrong lately'],
    ['coneyard status "$ID" --wait', 'Follow one to its end'],
  )
    .argument('[id]', ID)
    .option(...WAIT)
    .optionsGroup('For the list:')
    .addOption(
      choice('--state <state>', 'only these', ['queued', 'running', 'completed', 'failed', 'cancelled']),
    )
    .option('--name <text>', 'a part of the name')
    .option(...LABEL)
    .option('--limit <count>', 'the most jobs, and the most sweeps', integer(1, 1000), 10)
    .action(lazily(work, 'status'));
}

export function registerStorage(program: Command): void {
  clientCommand(program, 'storage', 'show what the project stores, and its quota', [
    'coneyard storage',
    'Before submitting a large sweep',
  ]).action(lazily(() => import('../remote/storage.js'), 'storage'));
}

export function registerCancel(program: Command): void {
  clientCommand(program, 'cancel', 'stop jobs or sweeps; finished points are kept', [
    'coneyard cancel "$ID"',
    'Stop one',
  ])
    .argument('<id...>', ID)
    .action(lazily(work, 'cancel'));
}

export function registerRetry(program: Command): void {
  const command = clientCommand(program, 'retry', 'queue again what failed, was cancelled or is unknown', [
    'coneyard retry "$ID" --max-iterations 1000 --wait',
    "Give a sweep's unsolved points more steps",
  ])
    .argument('<id>', ID)
    .option(...WAIT);
  withSolveOptions(command).action(lazily(work, 'retry'));
}

export function registerResults(program: Command): void {
  const command = clientCommand(
    program,
    'results',
    "get a job's Result as JSON, or a sweep's finished points",
    ['coneyard results "$ID" --include x -o results.csv', "A sweep's rows, with every variable"],
    ['coneyard results "$ID" --point 17', "One point's whole Result"],
  )
    .argument('<id>', ID)
    .option(...WAIT)
    .option('--point <index>', "one point's Result", integer(0))
    .addOption(new Option('--log', "a job's iteration log").conflicts('point'));
  withRowOptions(command).action(lazily(() => import('../remote/results.js'), 'results'));
}
