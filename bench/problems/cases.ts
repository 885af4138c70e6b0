import type { Problem, Status } from '@coneyard/models';
import {
  INTEGER_GROUP,
  loadEntry,
  POWER_CONE_GROUP,
  readReference,
  SEMIDEFINITE_GROUP,
} from '../corpus/reference.js';
import { impactPortfolio, scenarioPortfolio } from './portfolios.js';
import { sparsePowerProblem } from './sparse-power.js';

export interface BenchCase {
  name: string;
  group: string;
  build: () => Problem;
  expected?: Status;
  /** Of its file, if it has one. */
  bytes?: number;
  /** One of a pair whose sizes are a factor of ten apart. */
  tenfold?: boolean;
}

const [IMPACT_GROUP, SPARSE_GROUP] = ['market-impact portfolios', 'random sparse power cones'];
export const POWER_GROUPS = [POWER_CONE_GROUP, IMPACT_GROUP, SPARSE_GROUP];

/** The groups that are timed as suites of their own. */
const APART = [POWER_CONE_GROUP, SEMIDEFINITE_GROUP, INTEGER_GROUP];

/** One of those groups, or else all the others. */
function fromCorpus(apart?: string): BenchCase[] {
  return readReference()
    .filter(({ group }) => (apart ? group === apart : !APART.includes(group)))
    .map((entry) => {
      const { name, group, bytes, status } = entry;
      return { name, group, bytes, expected: status, build: () => loadEntry(entry) };
    });
}

function family(
  group: string,
  prefix: string,
  build: (size: number) => Problem,
  sizes: number[],
): BenchCase[] {
  return sizes.map((size) => ({
    name: `${prefix}-${size}`,
    group,
    expected: 'optimal',
    build: () => build(size),
  }));
}

export const PROBLEM_SUITES = {
  power: (): BenchCase[] => [
    ...fromCorpus(POWER_CONE_GROUP),
    ...family(IMPACT_GROUP, 'impact', impactPortfolio, [100, 200, 500, 1000, 2000, 5000]),
    ...family(SPARSE_GROUP, 'sparse', sparsePowerProblem, [100, 200, 500, 1000, 2000]),
  ],
  corpus: (): BenchCase[] => fromCorpus(),
  semidefinite: (): BenchCase[] => fromCorpus(SEMIDEFINITE_GROUP),
  scaling: (): BenchCase[] =>
    [
      ...family('ten times the assets', 'assets', impactPortfolio, [1000, 10_000]),
      ...family('ten times the scenarios', 'scenarios', scenarioPortfolio, [3000, 30_000]),
    ].map((benchCase) => ({ ...benchCase, tenfold: true })),
};
