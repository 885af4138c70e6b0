import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Sweep } from '@coneyard/models';

/** A frontier of J. E. Beasley's OR-Library, with the published variance at each point of its sweep. */
export interface Frontier {
  assets: number;
  sweep: Sweep;
  variances: number[];
}

function rowsOf(path: string): number[][] {
  const lines = readFileSync(path, 'utf8').trim().split('\n');
  return lines.map((line) => line.trim().split(/\s+/).map(Number));
}

/**
 * portN.txt holds the number of assets, each one's mean and deviation, and then `i j correlation` counted from 1.
 * portefN.txt holds pairs of a mean and the least variance for it.
 */
export function readMarket(
  folder: string,
  name: string,
): Record<'means' | 'targets' | 'variances', number[]> & { covariance: number[][] } {
  const [[assets], ...rest] = rowsOf(join(folder, `${name}.txt`));
  const moments = rest.slice(0, assets);
  const covariance = moments.map(() => new Array<number>(assets).fill(0));
  for (const [first, second, correlation] of rest.slice(assets)) {
    const [i, j] = [first - 1, second - 1];
    covariance[i][j] = covariance[j][i] = correlation * moments[i][1] * moments[j][1];
  }
  const published = rowsOf(join(folder, `${name.replace('port', 'portef')}.txt`));
  const column = (rows: number[][], k: number) => rows.map((row) => row[k]);
  return {
    means: column(moments, 0),
    covariance,
    targets: column(published, 0),
    variances: column(published, 1),
  };
}

export function readFrontier(folder: string, name: string): Frontier {
  const { means, covariance, targets, variances } = readMarket(folder, name);
  const data = { assets: means.map((_, i) => `asset ${i + 1}`), expectedReturns: means, covariance };
  return {
    assets: means.length,
    sweep: {
      portfolio: { data, objective: { type: 'min_risk', targetReturn: 'target' } },
      points: targets.map((target) => ({ target })),
    },
    variances,
  };
}
