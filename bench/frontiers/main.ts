import { join } from 'node:path';
import { solveSweep } from '@coneyard/sweeps';
import { Command } from 'commander';
import { matcher, runCommand } from '../command-line.js';
import { corpusFolder } from '../corpus/reference.js';
import { markdownTable, withProgress, type Cell } from '../report.js';
import { readFrontier, type Frontier } from './or-library.js';

const NAMES = ['port1', 'port3', 'port5'];
const RELATIVE_TOLERANCE = 1e-4;
const LEAST_SAVING = 0.3;

function trace({ sweep, variances }: Frontier, warmStart: boolean) {
  const tally = { matched: 0, worstError: 0, iterations: 0 };
  for (const { index, result } of solveSweep({ ...sweep, options: { warmStart } })) {
    const error = Math.abs((result?.portfolio?.variance ?? Infinity) / variances[index] - 1);
    if (error <= RELATIVE_TOLERANCE) tally.matched++;
    tally.worstError = Math.max(tally.worstError, error);
    tally.iterations += result?.iterations ?? 0;
  }
  return tally;
}

function compare({ name }: { name: string }): { row: Cell[]; passed: boolean } {
  const frontier = readFrontier(join(corpusFolder(), 'portfolio'), name);
  const [cold, warm] = [trace(frontier, false), trace(frontier, true)];
  const points = frontier.variances.length;
  const matched = Math.min(cold.matched, warm.matched);
  const saving = 1 - warm.iterations / cold.iterations;
  return {
    passed: matched === points && saving >= LEAST_SAVING,
    row: [
      name,
      frontier.assets,
      `${matched} of ${points}`,
      Math.max(cold.worstError, warm.worstError).toExponential(1),
      cold.iterations,
      warm.iterations,
      `${Math.round(100 * saving)}%`,
    ],
  };
}

async function run(patterns: string[]): Promise<void> {
  const chosen = NAMES.filter(matcher(patterns)).map((name) => ({ name }));
  if (chosen.length === 0) throw new Error(`choose among ${NAMES.join(', ')}`);
  const outcomes = await withProgress(chosen, compare);
  const header = [
    'frontier',
    'assets',
    'matched',
    'worst error',
    'cold iterations',
    'warm iterations',
    'saved',
  ];
  console.log(
    markdownTable(
      header,
      outcomes.map(({ row }) => row),
    ),
  );
  process.exitCode = outcomes.every(({ passed }) => passed) ? 0 : 1;
}

await runCommand(
  new Command('frontiers')
    .description(
      "Sweeps OR-Library's efficient frontiers in CONEYARD_CORPUS/portfolio, cold and warm. Exits with 1 if a " +
        `variance is off by more than ${RELATIVE_TOLERANCE} relative, or warm starts save under ${100 * LEAST_SAVING}%.`,
    )
    .argument('[pattern...]', `only those of ${NAMES.join(', ')} that match`)
    .action(run),
);
