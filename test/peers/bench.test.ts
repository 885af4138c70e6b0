import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import type { Problem } from '@coneyard/models';
import { afterAll, beforeAll, expect, test } from 'vitest';
import type { Arena } from '../../bench/compare/arena.js';
import { coneyardProcess, installPeers, peerProcess } from '../../bench/compare/install.js';
import { PEERS } from '../../bench/compare/protocol.js';
import { race } from '../../bench/compare/race.js';
import { raceSweep } from '../../bench/compare/sweep-race.js';
import { impactPortfolio, scenarioPortfolio } from '../../bench/problems/portfolios.js';
import { OVER_EVERY_CONE } from '../../libs/formats/test/solvable.js';
import { MPS_PROBLEM } from '../../libs/models/test/samples.js';
import { removeFolder, ROOT, scratchFolder } from '../support/index.js';

let arena: Arena;
beforeAll(async () => {
  const [coneyard, peers] = [await coneyardProcess(), PEERS.map(peerProcess)];
  arena = { coneyard, peers, scratch: scratchFolder(), timeLimit: 60, repeats: 2, cold: false };
});
afterAll(() => {
  for (const solver of [arena.coneyard, ...arena.peers]) solver.stop();
  removeFolder(arena.scratch);
});

/** The solvers whose answer, in Coneyard's layout, passes the check on the original problem. */
async function checkedSolvers(problem: Problem): Promise<string[]> {
  const { solvers } = await race(arena, { name: 'test', group: 'test', build: () => problem });
  return Object.entries(solvers).flatMap(([name, run]) => (run?.checked ? name : []));
}

test.each(OVER_EVERY_CONE)('the conic peers are handed the same problem: $name', async (problem) => {
  const hasWidePowerCone = problem.conic!.cones[0].type === 'geometric_mean';
  expect(await checkedSolvers(problem)).toEqual([
    'coneyard',
    'clarabel',
    ...(hasWidePowerCone ? [] : ['scs']),
  ]);
});

test.each([
  ['linear', scenarioPortfolio(40)],
  ['quadratic', MPS_PROBLEM],
])('every peer is handed the same %s program', async (_, problem) => {
  expect(await checkedSolvers(problem)).toEqual(['coneyard', ...PEERS]);
});

test('both sides solve every point of a sweep', async () => {
  const path = { near: impactPortfolio(9, 0.1), far: impactPortfolio(9, 2), positions: [0, 0.25, 0.5, 1] };
  const { solvers } = await raceSweep(arena, { name: 'test', build: () => path });
  expect(solvers).toMatchObject({ coneyard: { solved: 4 }, clarabel: { solved: 4 } });
});

test.each(['ruff check .', 'ruff format --check .', 'mypy'])("the peers' Python passes %s", (command) => {
  const python = installPeers('requirements-checks.txt');
  const run = () =>
    execFileSync(python, ['-m', ...command.split(' ')], { cwd: join(ROOT, 'bench/peers'), stdio: 'inherit' });
  expect(run).not.toThrow();
});
