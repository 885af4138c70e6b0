import { writeFileSync } from 'node:fs';
import { solve } from '@coneyard/solver';
import { Command } from 'commander';
import { matcher, positive, runCommand } from '../command-line.js';
import { INTEGER_SECONDS, judgeSearch, solveWithin } from '../integer/attempt.js';
import { figure, markdownTable, withProgress } from '../report.js';
import { INTEGER_GROUP, loadEntry, readReference, type CorpusEntry } from './reference.js';
import { summarise, type CorpusOutcome } from './summary.js';
import { judge } from './verdict.js';

interface Flags {
  maxKb?: number;
  maxOrder?: number;
  maxIntegers?: number;
  timeLimit?: number;
  each?: boolean;
  json?: string;
}

function attempt(entry: CorpusEntry, timeLimitSeconds?: number): CorpusOutcome {
  const { name, group } = entry;
  try {
    const problem = loadEntry(entry);
    const isInteger = group === INTEGER_GROUP;
    const result = isInteger
      ? solveWithin(problem, timeLimitSeconds ?? INTEGER_SECONDS)
      : solve(problem, { timeLimitSeconds });
    const { status, termination, primalObjective, iterations, solveSeconds } = result;
    const verdict = (isInteger ? judgeSearch : judge)(entry, problem, result);
    return { name, group, ...verdict, status, termination, primalObjective, iterations, solveSeconds };
  } catch (error) {
    return { name, group, verdict: 'unsolved', note: String(error) };
  }
}

function tableOfEach(outcomes: CorpusOutcome[]): string {
  return markdownTable(
    ['problem', 'verdict', 'termination', 'objective', 'iterations', 'ms'],
    outcomes.map(
      ({ name, verdict, status, termination, primalObjective, iterations, solveSeconds = NaN }) => [
        name,
        verdict,
        termination ?? '-',
        primalObjective?.toPrecision(10) ?? status ?? '-',
        iterations ?? '-',
        figure(solveSeconds * 1000),
      ],
    ),
  );
}

async function run(
  patterns: string[],
  { maxKb = Infinity, maxOrder = Infinity, maxIntegers = Infinity, timeLimit, each, json }: Flags,
): Promise<void> {
  const corpus = readReference();
  const matches = matcher(patterns);
  const chosen = corpus
    .filter(({ name, bytes, order }) => matches(name) && bytes <= maxKb * 1000 && order <= maxOrder)
    .filter(
      (entry) =>
        entry.group !== INTEGER_GROUP || (loadEntry(entry).variables.integer?.length ?? 0) <= maxIntegers,
    );
  if (chosen.length === 0) throw new Error('no problem matches');

  const outcomes = await withProgress(chosen, (entry) => attempt(entry, timeLimit));
  if (json) writeFileSync(json, JSON.stringify(outcomes, null, 1));
  if (each) console.log(`${tableOfEach(outcomes)}\n`);
  const { text, passed } = summarise(outcomes, corpus);
  console.log(text);
  process.exitCode = passed ? 0 : 1;
}

await runCommand(
  new Command('corpus')
    .description(
      'Solves the problems that reference.csv, semidefinite.csv and integer.csv in CONEYARD_CORPUS list, and checks every answer. ' +
        'Exits with 1 on a wrong answer or a folder below its floor.',
    )
    .argument('[pattern...]', 'only files whose path matches one of these regular expressions')
    .option('--max-kb <size>', 'only files of at most this many kilobytes', positive)
    .option('--max-order <order>', 'only semidefinite problems of at most this total order', positive)
    .option('--max-integers <count>', 'only problems with at most this many integer variables', positive)
    .option(
      '--time-limit <seconds>',
      `for each problem (default: none, but ${INTEGER_SECONDS} with integers)`,
      positive,
    )
    .option('--each', 'print a row for each problem')
    .option('--json <file>', 'write every outcome to this file')
    .action(run),
);
