import type { Problem, Result } from '@coneyard/models';
import { solve } from '@coneyard/solver';
import { Command } from 'commander';
import { METAMORPHIC_CHANGES, metamorphicCase } from '../../libs/solver/test/metamorphic.js';
import { plant, PLANTED_FAMILIES, type Family } from '../../libs/solver/test/planted.js';
import { brokenConditions, CLAIM_TOLERANCE } from '../claim-check.js';
import { positive, runCommand } from '../command-line.js';
import { figure, markdownTable, withProgress } from '../report.js';

const MOST_UNKNOWN_SHARE = 0.01;

interface Case {
  problem: Problem;
  isRight: (result: Result) => boolean;
}

interface Series {
  name: string;
  caseAt: (seed: number) => Case;
}

interface Tally {
  name: string;
  iterations: number;
  /** Seeds. */
  unknown: number[];
  wrong: number[];
}

function plantedCase(family: Family, seed: number): Case {
  const { problem, status, objective = 0 } = plant(family, seed);
  const miss = (result: Result) =>
    Math.abs((result.primalObjective ?? 0) - objective) / (1 + Math.abs(objective));
  return { problem, isRight: (result) => result.status === status && miss(result) <= CLAIM_TOLERANCE };
}

function tally({ name, caseAt }: Series, count: number): Tally {
  const sum: Tally = { name, iterations: 0, unknown: [], wrong: [] };
  for (let seed = 0; seed < count; seed++) {
    const { problem, isRight } = caseAt(seed);
    const result = solve(problem);
    sum.iterations += result.iterations;
    if (result.status === 'unknown') sum.unknown.push(seed);
    else if (!isRight(result) || brokenConditions(problem, result).length > 0) sum.wrong.push(seed);
  }
  return sum;
}

async function report(heading: string, series: Series[], count: number): Promise<Tally[]> {
  const tallies = await withProgress(series, (each) => tally(each, count));
  const rows = tallies.map(({ name, iterations, unknown, wrong }) => [
    name,
    `${count - unknown.length - wrong.length} of ${count}`,
    figure(iterations / count),
    unknown.join(' ') || '-',
    wrong.join(' ') || '-',
  ]);
  console.log(
    `${markdownTable([heading, 'solved', 'mean iterations', 'unknown seeds', 'wrong seeds'], rows)}\n`,
  );
  return tallies;
}

function passes(tallies: Tally[], count: number): boolean {
  const unknown = tallies.flatMap((each) => each.unknown).length;
  return (
    tallies.every(({ wrong }) => wrong.length === 0) && unknown <= MOST_UNKNOWN_SHARE * count * tallies.length
  );
}

async function run({ count, variants }: { count: number; variants: number }): Promise<void> {
  const families = PLANTED_FAMILIES.map((name) => ({
    name,
    caseAt: (seed: number) => plantedCase(name, seed),
  }));
  const changes = METAMORPHIC_CHANGES.map((name) => ({
    name,
    caseAt(seed: number): Case {
      const { problem, fault } = metamorphicCase(name, seed);
      return { problem, isRight: (result) => fault(result) === undefined };
    },
  }));
  const planted = await report('family', families, count);
  const metamorphic = await report('change', changes, variants);
  process.exitCode = planted.every((each) => passes([each], count)) && passes(metamorphic, variants) ? 0 : 1;
}

await runCommand(
  new Command('planted')
    .description(
      'Solves random problems whose optimum or certificate is known, then the same problems in other units and forms, ' +
        'and checks every answer. Exits with 1 on a wrong answer, or if over 1% of a family or of the changed problems are unknown.',
    )
    .option('--count <number>', 'problems in each family', positive, 500)
    .option('--variants <number>', 'problems for each kind of change', positive, 1250)
    .action(run),
);
