import { solve } from '@coneyard/solver';
import { Command } from 'commander';
import { plant, PLANTED_FAMILIES, type Family } from '../../libs/solver/test/planted.js';
import { brokenConditions, CLAIM_TOLERANCE } from '../claim-check.js';
import { positive, runCommand } from '../command-line.js';
import { figure, markdownTable, withProgress } from '../report.js';

const LEAST_SOLVED_SHARE = 0.99;

interface Tally {
  family: Family;
  iterations: number;
  /** Seeds. */
  unknown: number[];
  wrong: number[];
}

function solveFamily(family: Family, count: number): Tally {
  const tally: Tally = { family, iterations: 0, unknown: [], wrong: [] };
  for (let seed = 0; seed < count; seed++) {
    const { problem, status, objective = 0 } = plant(family, seed);
    const result = solve(problem);
    const miss = Math.abs((result.primalObjective ?? 0) - objective) / (1 + Math.abs(objective));
    const isRight = result.status === status && miss <= CLAIM_TOLERANCE;
    tally.iterations += result.iterations;
    if (result.status === 'unknown') tally.unknown.push(seed);
    else if (!isRight || brokenConditions(problem, result).length > 0) tally.wrong.push(seed);
  }
  return tally;
}

async function run({ count }: { count: number }): Promise<void> {
  const families = PLANTED_FAMILIES.map((name) => ({ name }));
  const tallies = await withProgress(families, ({ name }) => solveFamily(name, count));
  const rows = tallies.map(({ family, iterations, unknown, wrong }) => [
    family,
    `${count - unknown.length - wrong.length} of ${count}`,
    figure(iterations / count),
    unknown.join(' ') || '-',
    wrong.join(' ') || '-',
  ]);
  console.log(markdownTable(['family', 'solved', 'mean iterations', 'unknown seeds', 'wrong seeds'], rows));
  const passes = ({ unknown, wrong }: Tally) =>
    wrong.length === 0 && count - unknown.length >= LEAST_SOLVED_SHARE * count;
  process.exitCode = tallies.every(passes) ? 0 : 1;
}

await runCommand(
  new Command('planted')
    .description(
      'Solves random problems whose optimum or certificate is known, and checks every answer. ' +
        'Exits with 1 on a wrong answer or a family below 99%.',
    )
    .option('--count <number>', 'problems in each family', positive, 500)
    .action(run),
);
