import { InvalidArgumentError, type Command } from 'commander';
import { integer } from '../arguments.js';
import { examples } from '../help.js';
import { choice, clientCommand, lazily, withNotifyOptions, withRowOptions } from './client-options.js';

const actions = () => import('../remote/schedules.js');
const CRON = [
  '--cron <expression>',
  'five fields, six with seconds first, or such as @daily or @never',
] as const;

/** Commander turns a `null` from a parser into an empty string, so "off" is passed on as it is. */
function ageOrOff(text: string): number | 'off' {
  if (text === 'off') return text;
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Expected a number, or "off".');
}

function withSettings(command: Command): Command {
  return withNotifyOptions(command, 'post a webhook there when a run ends; or "off"')
    .option('--time-zone <name>', 'an IANA name, such as Europe/Oslo; a new schedule has UTC')
    .addOption(
      choice('--overlap <policy>', 'if the run before is unfinished; a new schedule skips', [
        'skip',
        'allow',
        'replace',
      ]),
    )
    .addOption(
      choice('--missed-runs <policy>', 'after an outage; a new schedule runs the latest', [
        'run_latest',
        'skip',
      ]),
    )
    .option(
      '--max-dataset-age <hours>',
      'fail a run if any of its datasets was uploaded longer ago; or "off"',
      ageOrOff,
    )
    .option(
      '--max-last-row-age <days>',
      'fail a run if its dataset\'s last date is longer ago; or "off"',
      ageOrOff,
    )
    .addOption(
      choice('--on-new-data <which>', 'also run when any or all of its datasets have a new version', [
        'off',
        'any',
        'all',
      ]),
    )
    .option(
      '--static-datasets <names>',
      'comma-separated; never too old, and not waited for by --on-new-data all',
      (text: string) =>
        text
          .split(',')
          .map((name) => name.trim())
          .filter(Boolean),
    )
    .addOption(
      choice('--start-from <source>', "trade from the file's holdings, or the last solved weights", [
        'holdings',
        'last_solved',
      ]),
    )
    .option(
      '--start-from-point <index>',
      "with last_solved: the sweep's point whose weights are held",
      integer(0),
    );
}

export function registerSchedule(program: Command): void {
  const nightly: [string, string] = [
    "coneyard schedule create nightly frontier.json --cron '0 2 * * 1-5' --time-zone Europe/Oslo",
    'Run a sweep at two on weekday mornings',
  ];
  const schedule = program
    .command('schedule')
    .description('run jobs and sweeps by the clock, or when their data change')
    .addHelpText('after', examples(nightly));
  const add = (usage: string, description: string, words: string, purpose: string) =>
    clientCommand(schedule, usage, description, [`coneyard schedule ${words}`, purpose]);

  withSettings(
    clientCommand(schedule, 'create <name> <file>', 'schedule the sweep, job or problem in a file', nightly)
      .option(...CRON)
      .option('--paused', 'create it paused'),
  ).action(lazily(actions, 'create'));
  add('list', 'list schedules with their last and next runs', 'list', "Did last night's runs finish?").action(
    lazily(actions, 'list'),
  );
  add('show <name>', 'show settings and the next due times', 'show nightly', 'When will it run?').action(
    lazily(actions, 'show'),
  );
  withSettings(
    add(
      'update <name> [file]',
      'change settings, or what it runs',
      "update nightly --cron '30 3 * * *'",
      'Run later',
    )
      .option(...CRON)
      .option('--rename <name>', 'a new name'),
  ).action(lazily(actions, 'update'));
  add('pause <name>', 'stop it from firing', 'pause nightly', 'Over the holidays').action(
    lazily(actions, 'pause'),
  );
  add('resume <name>', 'let it fire again', 'resume nightly', 'After the holidays').action(
    lazily(actions, 'resume'),
  );
  add('run <name>', 'run it now, even if it is paused', 'run nightly --wait', 'Try it out')
    .option('--wait', 'wait for the end, and exit with the code of the outcome')
    .action(lazily(actions, 'run'));
  add('runs <name>', 'list its runs, newest first', 'runs nightly --limit 5', 'The last five')
    .option('--limit <count>', 'the most runs', integer(1, 1000), 20)
    .action(lazily(actions, 'runs'));
  withRowOptions(
    add(
      'results <name>',
      "get the latest completed run's results",
      'results nightly -o frontier.csv',
      'Each morning',
    ),
  )
    .addOption(
      choice('--outcome <outcome>', 'of the latest run that ended so, such as solved', [
        'solved',
        'partial',
        'unsolved',
        'failed',
      ]),
    )
    .action(lazily(actions, 'results'));
  add(
    'delete <name>',
    'delete it, keeping the jobs and sweeps that it started',
    'delete nightly',
    'For good',
  ).action(lazily(actions, 'remove'));
}
