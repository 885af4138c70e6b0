import { solve } from '@coneyard/solver';
import { Command } from 'commander';
import { INTEGER_FAMILIES, type Answered } from '../../libs/solver/test/integer/random-problems.js';
import { positive, runCommand } from '../command-line.js';
import type { Verdict } from '../corpus/verdict.js';
import { markdownTable, withProgress } from '../report.js';
import { INTEGER_GAP, judgeSearch } from './attempt.js';

const LEAST_SOLVED_SHARE = 0.99;
const SECONDS_EACH = 60;

/** A problem that enumeration could not settle counts as unsolved. */
function verdictOn({ problem, objective }: Answered): Verdict['verdict'] {
  if (objective === undefined) return 'unsolved';
  const result = solve(problem, { timeLimitSeconds: SECONDS_EACH });
  if (objective !== null)
    return judgeSearch({ objective, tolerance: 2 * INTEGER_GAP }, problem, result).verdict;
  return result.x ? 'wrong' : result.termination === 'integer_infeasible' ? 'solved' : 'unsolved';
}

async function run({ count }: { count: number }): Promise<void> {
  const families = Object.keys(INTEGER_FAMILIES).map((name) => ({ name }));
  const seeds = Array.from({ length: count }, (_, seed) => seed);
  const tallies = await withProgress(families, ({ name }) => {
    const verdicts = seeds.map((seed) => verdictOn(INTEGER_FAMILIES[name](seed)));
    const [unsolved, wrong] = ['unsolved', 'wrong'].map((kind) =>
      seeds.filter((seed) => verdicts[seed] === kind),
    );
    return { name, unsolved, wrong, solved: count - unsolved.length - wrong.length };
  });
  const rows = tallies.map(({ name, solved, unsolved, wrong }) => [
    name,
    `${solved} of ${count}`,
    unsolved.join(' ') || '-',
    wrong.join(' ') || '-',
  ]);
  console.log(markdownTable(['family', 'solved', 'unsolved seeds', 'wrong seeds'], rows));
  process.exitCode = tallies.every(
    ({ solved, wrong }) => wrong.length === 0 && solved >= LEAST_SOLVED_SHARE * count,
  )
    ? 0
    : 1;
}

await runCommand(
  new Command('planted:integer')
    .description(
      'Solves random problems with integer variables whose optimum is known. Exits with 1 on a wrong answer or a family below 99%.',
    )
    .option('--count <number>', 'problems in each family', positive, 100)
    .action(run),
);
