import { join } from 'node:path';
import { addEntry, emptyMatrix, type Problem } from '@coneyard/models';
import { corpusFolder } from '../corpus/reference.js';
import { readMarket } from '../frontiers/or-library.js';
import { impactPortfolio } from './portfolios.js';
import { times } from '../../libs/solver/test/random.js';
import type { SweepCase, SweepPath } from './sweep-path.js';

const POINTS = 2000;
const IMPACT_ASSETS = 100;
/** OR-Library's markets of 31 and 89 assets. Clarabel would take minutes on the one of 225. */
const OR_LIBRARY_SETS = [1, 3];

/** The least variance of a long-only portfolio at each mean return of the published frontier. */
function publishedFrontier(set: number): SweepPath {
  const { means, covariance, targets } = readMarket(join(corpusFolder(), 'portfolio'), `port${set}`);
  const count = means.length;
  const [quadratic, matrix] = [emptyMatrix(), emptyMatrix()];
  means.forEach((mean, j) => {
    for (let i = j; i < count; i++) addEntry(quadratic, i, j, 2 * covariance[i][j]);
    [1, mean].forEach((value, row) => addEntry(matrix, row, j, value));
  });
  const withReturn = (target: number): Problem => ({
    objective: { sense: 'minimize', linear: means.map(() => 0), quadratic },
    variables: { count, lower: means.map(() => 0) },
    constraints: { count: 2, matrix, lower: [1, target], upper: [1, target] },
  });
  const [first, last] = [targets[0], targets[targets.length - 1]];
  const positions = targets.map((target) => (target - first) / (last - first));
  return { near: withReturn(first), far: withReturn(last), positions };
}

export function sweepCases(): SweepCase[] {
  const byAppetite = (): SweepPath => ({
    near: impactPortfolio(IMPACT_ASSETS, 0.05),
    far: impactPortfolio(IMPACT_ASSETS, 2),
    positions: times(POINTS, (k) => k / (POINTS - 1)),
  });
  return [
    ...OR_LIBRARY_SETS.map((set) => ({ name: `frontier-port${set}`, build: () => publishedFrontier(set) })),
    { name: `frontier-impact-${IMPACT_ASSETS}`, build: byAppetite },
  ];
}
