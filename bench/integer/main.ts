import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Problem } from '@coneyard/models';
import { Command } from 'commander';
import { matcher, positive, runCommand, someOf } from '../command-line.js';
import { installPeers } from '../compare/install.js';
import { INTEGER_GROUP, loadEntry, readReference } from '../corpus/reference.js';
import type { Verdict } from '../corpus/verdict.js';
import { figure, markdownTable, withProgress } from '../report.js';
import { INTEGER_GAP, INTEGER_SECONDS, judgeSearch, solveWithin, type SearchClaim } from './attempt.js';

const SCIP_PEER = fileURLToPath(new URL('../peers/scip_peer.py', import.meta.url));

interface Flags {
  timeLimit: number;
  solvers: SolverName[];
  python?: string;
  ndjson?: string;
}

type Outcome = Verdict & Pick<SearchClaim, 'nodes' | 'solveSeconds'>;

function solveByScip(problem: Problem, { timeLimit, python }: Flags): SearchClaim {
  const folder = mkdtempSync(join(tmpdir(), 'coneyard-scip-'));
  try {
    const file = join(folder, 'problem.json');
    writeFileSync(file, JSON.stringify(problem));
    const args = [SCIP_PEER, file, `${timeLimit}`, `${INTEGER_GAP}`];
    const printed = execFileSync(python ?? installPeers('requirements-integer.txt'), args, {
      encoding: 'utf8',
      stdio: 'pipe',
    });
    return JSON.parse(printed.trim().split('\n').at(-1) ?? '');
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const SOLVERS = {
  coneyard: (problem: Problem, { timeLimit }: Flags): SearchClaim => solveWithin(problem, timeLimit),
  scip: solveByScip,
};
type SolverName = keyof typeof SOLVERS;
const SOLVER_NAMES = Object.keys(SOLVERS) as SolverName[];

async function run(patterns: string[], flags: Flags): Promise<void> {
  const matches = matcher(patterns);
  const chosen = readReference().filter(({ group, name }) => group === INTEGER_GROUP && matches(name));
  if (chosen.length === 0) throw new Error('no problem matches');
  const table = await withProgress(chosen, (entry) =>
    flags.solvers.map((solver): Outcome => {
      const problem = loadEntry(entry);
      let outcome: Outcome;
      try {
        const claim = SOLVERS[solver](problem, flags);
        outcome = {
          ...judgeSearch(entry, problem, claim),
          nodes: claim.nodes,
          solveSeconds: claim.solveSeconds,
        };
      } catch (error) {
        outcome = {
          verdict: 'unsolved',
          note: String(error).split('\n').filter(Boolean).at(-1),
          solveSeconds: NaN,
        };
      }
      if (flags.ndjson)
        appendFileSync(flags.ndjson, `${JSON.stringify({ name: entry.name, solver, ...outcome })}\n`);
      return outcome;
    }),
  );
  const cells = ({ verdict, note, solveSeconds, nodes }: Outcome) => [
    verdict === 'solved' ? figure(solveSeconds) : verdict === 'wrong' ? `WRONG: ${note}` : (note ?? '-'),
    nodes ?? '-',
  ];
  const header = ['problem', ...flags.solvers.flatMap((solver) => [`${solver}, seconds`, 'nodes'])];
  console.log(
    markdownTable(
      header,
      table.map((row, k) => [basename(chosen[k].name, '.cbf.gz'), ...row.flatMap(cells)]),
    ),
  );
  const count = (column: number, verdict: Verdict['verdict']) =>
    table.filter((row) => row[column].verdict === verdict).length;
  const totals = flags.solvers.map((solver, k) => [
    solver,
    count(k, 'solved'),
    count(k, 'unsolved'),
    count(k, 'wrong'),
  ]);
  console.log(`\n${markdownTable(['solver', 'solved', 'unsolved', 'wrong'], totals)}`);
}

await runCommand(
  new Command('bench:integer')
    .description(
      'Solves the problems that integer.csv in CONEYARD_CORPUS lists, with Coneyard and with SCIP.',
    )
    .argument('[pattern...]', 'only files whose path matches one of these regular expressions')
    .option('--time-limit <seconds>', 'CPU time for each problem', positive, INTEGER_SECONDS)
    .option('--solvers <names>', `some of ${SOLVER_NAMES.join(',')}`, someOf(SOLVER_NAMES), SOLVER_NAMES)
    .option('--python <path>', 'an interpreter that has PySCIPOpt (default: one is installed)')
    .option('--ndjson <file>', 'add each outcome to this file as soon as it is known')
    .action(run),
);
