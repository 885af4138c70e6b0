import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { matcher, positive, runCommand, someOf } from '../command-line.js';
import { PROBLEM_SUITES } from '../problems/cases.js';
import { sweepCases } from '../problems/sweeps.js';
import { withProgress } from '../report.js';
import type { Arena } from './arena.js';
import { coneyardProcess, peerProcess } from './install.js';
import { followMemory } from './memory-run.js';
import { profilePlot } from './profile-plot.js';
import { PEERS, SOLVER_TITLES, type PeerName } from './protocol.js';
import { race } from './race.js';
import { publish } from './publish.js';
import { raceSweep } from './sweep-race.js';
import { renderReport, tableOfEach, type BenchReport } from './tables.js';
import { warmUp } from './warm-up.js';

const SUITES = ['power', 'corpus', 'semidefinite', 'scaling', 'sweep', 'memory'] as const;

interface Flags extends Pick<Arena, 'timeLimit' | 'repeats' | 'cold'> {
  suites: (typeof SUITES)[number][];
  peers: PeerName[];
  maxKb?: number;
  each?: boolean;
  out: string;
  publish?: boolean;
}

async function describeMachine({ coneyard, peers }: Arena): Promise<string> {
  const versions = [];
  for (const solver of [coneyard, ...peers])
    versions.push(`${SOLVER_TITLES[solver.name]} ${await solver.ask('version', {})}`);
  return `${versions.join(', ')}; Node ${process.versions.node}; ${cpus()[0].model.trim()}, one thread.`;
}

async function measure(
  arena: Arena,
  patterns: string[],
  { suites, peers, maxKb = Infinity }: Flags,
): Promise<BenchReport> {
  const matches = matcher(patterns);
  const cases = suites
    .flatMap((suite) => (suite === 'sweep' || suite === 'memory' ? [] : PROBLEM_SUITES[suite]()))
    .filter(({ name, bytes = 0 }) => matches(name) && bytes <= maxKb * 1000);
  const sweeps = suites.includes('sweep') ? sweepCases().filter(({ name }) => matches(name)) : [];
  const followsMemory = suites.includes('memory') && matches('memory');
  if (cases.length + sweeps.length === 0 && !followsMemory) throw new Error('no problem matches');
  await warmUp(arena);
  return {
    machine: await describeMachine(arena),
    peers,
    problems: await withProgress(cases, (benchCase) => race(arena, benchCase)),
    sweeps: await withProgress(sweeps, (sweep) => raceSweep(arena, sweep)),
    memory: followsMemory ? await followMemory(arena) : [],
  };
}

async function run(patterns: string[], flags: Flags): Promise<void> {
  const { timeLimit, repeats, cold, out } = flags;
  const isPartial =
    patterns.length > 0 ||
    flags.maxKb ||
    !cold ||
    flags.suites.length < SUITES.length ||
    flags.peers.length < PEERS.length;
  if (flags.publish && isPartial) throw new Error('--publish replaces every table, so it needs a full run');
  mkdirSync(out, { recursive: true });
  const [coneyard, peers] = [await coneyardProcess(), flags.peers.map(peerProcess)];
  const scratch = mkdtempSync(join(tmpdir(), 'coneyard-bench-'));
  try {
    const report = await measure({ coneyard, peers, scratch, timeLimit, repeats, cold }, patterns, flags);
    const [tables, plot] = [renderReport(report), profilePlot(report.problems)];
    writeFileSync(join(out, 'results.json'), JSON.stringify(report, null, 1));
    writeFileSync(join(out, 'tables.md'), `${tables}\n`);
    writeFileSync(join(out, 'performance-profile.svg'), plot);
    if (flags.publish) publish(tables, plot);
    if (flags.each && report.problems.length > 0)
      console.log(`${tableOfEach(report.problems, report.peers)}\n`);
    console.log(`${tables}\n\nWrote results.json, tables.md and performance-profile.svg to ${out}`);
  } finally {
    for (const solver of [coneyard, ...peers]) solver.stop();
    rmSync(scratch, { recursive: true });
  }
}

await runCommand(
  new Command('bench')
    .description(
      'Times Coneyard against other open solvers on the same problems, at tolerance 1e-8 on one thread.',
    )
    .argument('[pattern...]', 'only problems whose name matches one of these regular expressions')
    .option('--suites <list>', 'which parts to run', someOf(SUITES), [...SUITES])
    .option(
      '--peers <list>',
      'whom to run against, or none',
      (text) => (text === 'none' ? [] : someOf(PEERS)(text)),
      [...PEERS],
    )
    .option('--max-kb <size>', 'only corpus files of at most this many kilobytes', positive)
    .option('--time-limit <seconds>', 'for each solve', positive, 60)
    .option('--repeats <count>', 'the most runs of one problem; the shortest counts', positive, 10)
    .option('--no-cold', "skip Coneyard's run in a new process, and with it its peak memory")
    .option('--each', 'print a row for each problem')
    .option('--out <folder>', 'where to write the results, tables and plot', 'bench/generated/results')
    .option('--publish', 'also put the tables and the plot in docs/benchmarks.md')
    .action(run),
);
