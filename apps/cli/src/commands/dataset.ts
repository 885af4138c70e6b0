import type { Command } from 'commander';
import { integer } from '../arguments.js';
import { examples } from '../help.js';
import { clientCommand, lazily, OUTPUT, withCsvOptions } from './client-options.js';

const actions = () => import('../remote/datasets.js');

export function registerDataset(program: Command): void {
  const upload: [string, string] = ['coneyard dataset upload prices prices.csv', 'Add a version of "prices"'];
  const dataset = program
    .command('dataset')
    .description('keep tables of prices, returns or values by ticker on the server')
    .addHelpText('after', examples(upload));
  const add = (usage: string, description: string, words: string, purpose: string) =>
    clientCommand(dataset, usage, description, [`coneyard dataset ${words}`, purpose]);
  // An argument, since --version belongs to the program.
  const versioned = (command: Command, otherwise: string) =>
    command.argument('[version]', `${otherwise}, unless given`, integer(1));

  withCsvOptions(
    clientCommand(
      dataset,
      'upload <name> <file...>',
      'upload CSV, xlsx, Parquet or zip files as one table',
      upload,
      ['coneyard dataset upload prices AAPL.csv KO.csv', 'A file for each security'],
      ['coneyard dataset upload book positions.xlsx --kind values', 'Holdings by ticker'],
    ),
  ).action(lazily(actions, 'upload'));
  withCsvOptions(
    add(
      'append <name> <file...>',
      "add rows to the newest version's",
      'append prices today.csv',
      "Today's closes",
    ),
  ).action(lazily(actions, 'append'));
  add('list', 'list the newest version of each', 'list', 'What is there?').action(lazily(actions, 'list'));
  versioned(
    add('show <name>', 'show its assets and dates, and how it was read', 'show prices', 'Check an upload'),
    'the newest',
  ).action(lazily(actions, 'show'));
  add('versions <name>', 'list its versions, newest first', 'versions prices', 'When was it updated?').action(
    lazily(actions, 'versions'),
  );
  versioned(
    add('download <name>', 'get the table as plain CSV', 'download prices 3 -o old.csv', 'Version 3'),
    'the newest',
  )
    .option(...OUTPUT)
    .action(lazily(actions, 'download'));
  versioned(
    add('delete <name>', 'delete it, or one version', 'delete prices 3', 'Only version 3'),
    'all',
  ).action(lazily(actions, 'remove'));
  dataset
    .command('example')
    .description('write three years of made-up prices as CSV, with no server')
    .option(...OUTPUT)
    .option('--json', 'print {"csv"}, or with --output {"file"}')
    .addHelpText(
      'after',
      examples(['coneyard dataset example -o prices.csv', 'Something to try portfolios on']),
    )
    .action(lazily(actions, 'example'));
}
