import { join } from 'node:path';
import { solveSweep } from '@coneyard/sweeps';
import { Command } from 'commander';
import { runCommand } from '../command-line.js';
import { corpusFolder } from '../corpus/reference.js';
import { readFrontier, readMarket } from '../frontiers/or-library.js';
import { figure, markdownTable } from '../report.js';
import { CpuClock } from './cpu-limit.js';

const POINTS = 50;
const LIMITS = { maxAssets: 10, minPosition: 0.01 };
const INTEGER_GAP = 1e-6;
/** The published variances have seven significant digits or fewer. */
const ROUNDING = 1e-5;

function run(): void {
  const folder = join(corpusFolder(), 'portfolio');
  const [{ sweep }, { targets, variances }] = [readFrontier(folder, 'port1'), readMarket(folder, 'port1')];
  const chosen = Array.from({ length: POINTS }, (_, k) =>
    Math.round((k * (variances.length - 1)) / (POINTS - 1)),
  );
  const clock = new CpuClock();
  const outcomes = solveSweep({
    portfolio: sweep.portfolio && { ...sweep.portfolio, limits: LIMITS },
    points: chosen.map((k) => ({ target: targets[k] })),
    options: { integerGap: INTEGER_GAP },
  });
  const tally = { proved: 0, nodes: 0, mostLoss: 0 };
  for (const { index, result } of outcomes) {
    const held = Object.values(result?.portfolio?.weights ?? {}).filter((weight) => weight !== 0);
    const isAllowed =
      held.length <= LIMITS.maxAssets && held.every((weight) => weight >= LIMITS.minPosition - 1e-8);
    // The published frontier has no such limits, so no point can be below it.
    const loss = (result?.portfolio?.variance ?? NaN) / variances[chosen[index]] - 1;
    if (result?.status === 'optimal' && isAllowed && loss >= -ROUNDING) tally.proved++;
    tally.nodes += result?.nodes ?? 0;
    tally.mostLoss = Math.max(tally.mostLoss, loss);
  }
  const row = [
    `${tally.proved} of ${POINTS}`,
    tally.nodes,
    `${figure(100 * tally.mostLoss)}%`,
    figure(clock.seconds),
  ];
  console.log(
    markdownTable(['proved optimal', 'nodes', 'most variance above the free frontier', 'CPU seconds'], [row]),
  );
  process.exitCode = tally.proved === POINTS ? 0 : 1;
}

await runCommand(
  new Command('frontiers:integer')
    .description(
      `Traces OR-Library's port1 with at most ${LIMITS.maxAssets} assets of at least ${LIMITS.minPosition} each. ` +
        `Exits with 1 unless all ${POINTS} points are proved optimal.`,
    )
    .action(run),
);
