import { InvalidArgumentError, Option, type Command } from 'commander';
import { integer, nonnegativeNumber, positiveNumber } from '../arguments.js';
import { examples } from '../help.js';

type Example = [commandLine: string, purpose: string];

/** A command that talks to a server. */
export function clientCommand(
  parent: Command,
  usage: string,
  description: string,
  ...shown: Example[]
): Command {
  return parent
    .command(usage)
    .description(description)
    .addOption(
      new Option('--url <address>', 'the server; http://127.0.0.1:8080 unless given').env('CONEYARD_URL'),
    )
    .option('--json', 'print JSON')
    .addHelpText('after', examples(...shown))
    .addHelpText('after', '\nIf the server needs a key, put it in CONEYARD_API_KEY.');
}

/** An action that loads its module only when it runs. It gets the arguments, then the flags. */
export function lazily<Name extends string>(
  load: () => Promise<Record<NoInfer<Name>, (...values: never[]) => Promise<unknown>>>,
  name: Name,
): (...values: unknown[]) => Promise<void> {
  return async (...values) => {
    const [{ explained }, actions] = await Promise.all([import('../remote/connect.js'), load()]);
    try {
      const code = await actions[name](...(values.slice(0, -1) as never[]));
      if (typeof code === 'number') process.exitCode = code;
    } catch (error) {
      throw explained(error);
    }
  };
}

export function choice(flags: string, description: string, choices: string[]): Option {
  return new Option(flags, description).choices(choices);
}

export const OUTPUT = ['-o, --output <file>', 'write to this file instead of standard output'] as const;

function addLabel(text: string, labels: Record<string, string> = {}): Record<string, string> {
  const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (!key) throw new InvalidArgumentError('Expected KEY=VALUE.');
  return { ...labels, [key]: value };
}

export const LABEL = ['--label <key=value>', 'may be repeated', addLabel] as const;

export const INTEGER_GAP = [
  '--integer-gap <number>',
  'relative distance from the bound at which an integer point is optimal (default: 1e-4)',
  nonnegativeNumber,
] as const;

export function withSolveOptions(command: Command): Command {
  return command
    .option('--tolerance <number>', 'relative residuals and gap at which to stop', positiveNumber)
    .option('--max-iterations <count>', 'for each solve', integer(0))
    .option('--time-limit <seconds>', 'for each solve', positiveNumber)
    .option(...INTEGER_GAP)
    .option('--polish', 'take extra steps for an accurate x');
}

/** The server checks the names. */
export function withNotifyOptions(
  command: Command,
  help = 'post a webhook there when the work ends',
): Command {
  return command
    .option('--notify <url>', help)
    .option('--notify-on <outcomes>', 'only for these of solved,partial,unsolved,failed', (text) =>
      text.split(','),
    );
}

export function withSubmitOptions(command: Command): Command {
  return withNotifyOptions(withSolveOptions(command))
    .option('--name <text>', 'shown in lists')
    .option(...LABEL)
    .option('--priority <number>', 'from -100 to 100; higher runs first', integer(-100, 100))
    .option('--idempotency-key <text>', 'repeating the command with this key returns the first submission');
}

function addVectors(text: string, earlier: string[] = []): string[] {
  const names = text.split(',');
  if (names.every((name) => name === 'x' || name === 'duals')) return [...earlier, ...names];
  throw new InvalidArgumentError('Expected x, duals or x,duals.');
}

export function withRowOptions(command: Command): Command {
  return command
    .option(...OUTPUT)
    .addOption(
      choice('--format <format>', "of a sweep's rows; CSV unless --json or the file's ending says NDJSON", [
        'csv',
        'ndjson',
      ]),
    )
    .option('--include <vectors>', 'add x, duals or x,duals to each row; duals need NDJSON', addVectors)
    .option('--unsolved', 'only the points that are not optimal');
}

/** Files that stand in for datasets where there is no server. */
export function datasetFiles(condition = ''): Option {
  const description = `${condition}a file for a dataset that the portfolio names; may be repeated`;
  return new Option('--dataset <[name=]file>', description).argParser((text, earlier: string[] = []) => [
    ...earlier,
    text,
  ]);
}

/** For what a table's file leaves open. */
export function withCsvOptions(command: Command): Command {
  return command
    .optionsGroup('For a file of data:')
    .addOption(
      choice('--kind <kind>', 'what a dataset holds; prices unless given', ['prices', 'returns', 'values']),
    )
    .addOption(choice('--unit <unit>', 'whether 5% is written 0.05 or 5', ['fraction', 'percent']))
    .option('--field <title>', "which of a security's columns to read; its adjusted close unless given")
    .option('--asset <name>', 'the name of the one security in the file')
    .option('--ticker-column <title>', 'the column that holds the tickers')
    .addOption(choice('--layout <layout>', 'take each column for an asset, whatever its title', ['wide']))
    .option('--sheet <name>', "a workbook's sheet")
    .option('--table <number>', 'of a file that holds several, from 1', integer(1))
    .addOption(choice('--date-order <order>', 'for dates such as 01/02/2024', ['dmy', 'mdy', 'ymd']))
    .addOption(choice('--decimal <mark>', 'the decimal mark', ['.', ',']))
    .option('--delimiter <character>', 'one character, or "tab"')
    .option('--encoding <name>', 'such as windows-1250');
}
