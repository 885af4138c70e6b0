import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { addEntry, emptyMatrix, type Problem } from '@coneyard/models';
import { corpusFolder } from '../corpus/reference.js';
import { impactPortfolio } from './portfolios.js';
import { times } from './random.js';
import type { SweepCase, SweepPath } from './sweep-path.js';

const POINTS = 2000;
const IMPACT_ASSETS = 100;
/** OR-Library's markets of 31, 89 and 225 assets. */
const OR_LIBRARY_SETS = [1, 3, 5];

function numberLines(file: string): number[][] {
  const lines = readFileSync(join(corpusFolder(), 'portfolio', file), 'utf8')
    .trim()
    .split(/\s*\n\s*/);
  return lines.map((line) => line.split(/\s+/).map(Number));
}

/** The least variance of a long-only portfolio at each mean return of the published frontier. */
function publishedFrontier(set: number): SweepPath {
  const [[count], ...lines] = numberLines(`port${set}.txt`);
  const assets = lines.slice(0, count).map(([mean, deviation]) => ({ mean, deviation }));
  const quadratic = emptyMatrix();
  for (const [first, second, correlation] of lines.slice(count)) {
    const [row, col] = [Math.max(first, second) - 1, Math.min(first, second) - 1];
    addEntry(quadratic, row, col, 2 * correlation * assets[row].deviation * assets[col].deviation);
  }
  const matrix = emptyMatrix();
  assets.forEach(({ mean }, j) => [1, mean].forEach((value, row) => addEntry(matrix, row, j, value)));
  const withReturn = (target: number): Problem => ({
    objective: { sense: 'minimize', linear: assets.map(() => 0), quadratic },
    variables: { count, lower: assets.map(() => 0) },
    constraints: { count: 2, matrix, lower: [1, target], upper: [1, target] },
  });
  const targets = numberLines(`portef${set}.txt`).map(([mean]) => mean);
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
