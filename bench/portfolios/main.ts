import { availableParallelism, cpus } from 'node:os';
import { Command } from 'commander';
import { runCommand, someOf } from '../command-line.js';
import { installPeers } from '../compare/install.js';
import { measureBacktests } from './backtests.js';
import { countFactorOperations, measureAccounts, measureDesk } from './desk.js';

const SUITES = ['backtests', 'accounts', 'desk', 'factors'] as const;
type Suite = (typeof SUITES)[number];

async function run({ suites, python }: { suites: Suite[]; python?: string }): Promise<void> {
  const measurements: Record<Suite, () => Promise<string> | string> = {
    backtests: () => measureBacktests(python ?? installPeers('requirements-skfolio.txt')),
    accounts: measureAccounts,
    desk: measureDesk,
    factors: countFactorOperations,
  };
  console.log(`Node ${process.versions.node}; ${cpus()[0].model.trim()}, ${availableParallelism()} cores.`);
  for (const suite of suites) console.log(`\n${suite}\n\n${await measurements[suite]()}`);
}

// Exiting ends the servers and processes that were started.
process.once('SIGINT', () => process.exit(130));

await runCommand(
  new Command('bench:portfolios')
    .description(
      'Measures backtests beside skfolio, and large portfolios and accounts through the service, which needs Linux and redis-server.',
    )
    .option('--suites <list>', 'which parts to run', someOf(SUITES), [...SUITES])
    .option('--python <path>', 'an interpreter that has skfolio, in place of installing it')
    .action(run),
);
