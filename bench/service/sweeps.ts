import type { Sweep, SweepInfo } from '@coneyard/models';
import type * as Library from 'coneyard';
import { blendProblems, type SweepCase, type SweepPath } from '../problems/sweep-path.js';
import { figure } from '../report.js';
import type { Deployment } from './deployment.js';
import { byPart, quantile, type Row } from './figures.js';

/** As built, so that no loader's code slows the side that the service is held to. */
const BUILT_PACKAGE = new URL('../../dist/index.js', import.meta.url).href;
/** The first rounds compile the code, in each worker and here alike, and do not count. */
const WARM_UP_ROUNDS = 2;

/** The path as a template in its position t. */
function sweepAlong({ near, far, positions }: SweepPath): Sweep {
  const problem = blendProblems(near, far, (from, to) => `${from} + t * (${to - from})`);
  return { problem, grid: { t: positions } };
}

class Contest {
  private readonly sweep: Sweep;
  private readonly rates = { here: [] as number[], one: [] as number[], two: [] as number[] };
  private optimal = 0;
  private cpuPerPoint = '';

  constructor(private readonly sweepCase: SweepCase) {
    this.sweep = sweepAlong(sweepCase.build());
  }

  runHere({ solveSweep }: typeof Library): void {
    const started = performance.now();
    const run = solveSweep(this.sweep);
    this.optimal = 0;
    for (const { result } of run) this.optimal += Number(result?.status === 'optimal');
    this.rates.here.push((1000 * run.count) / (performance.now() - started));
  }

  /** From the first byte of the submit to the answer that says it has completed. */
  async runOn(service: Deployment, workers: 'one' | 'two'): Promise<void> {
    const body = JSON.stringify(this.sweep);
    const solveAll = async () => service.completed<SweepInfo>(await service.submit('sweeps', body));
    const { value, seconds, cpu } = await service.timed(solveAll);
    const { progress, statuses } = value;
    if ((statuses.optimal ?? 0) < this.optimal)
      throw new Error(`the service lost points of ${this.sweepCase.name}`);
    this.rates[workers].push(progress.total / seconds);
    this.cpuPerPoint = byPart(cpu, 1e6 / progress.total);
  }

  rows(): Row[] {
    const { name } = this.sweepCase;
    const [here, one, two] = Object.values(this.rates).map((rates) =>
      quantile(rates.slice(WARM_UP_ROUNDS), 0.5),
    );
    return [
      [`${name} in process, points a second`, figure(here)],
      ['… on one worker, against that', `${figure(one / here)} x`],
      ['… on two workers, against one', `${figure(two / one)} x`],
      ['… CPU for one point on two workers, µs', this.cpuPerPoint],
    ];
  }
}

export async function measureSweeps(
  service: Deployment,
  cases: SweepCase[],
  repeats: number,
): Promise<Row[]> {
  const built: typeof Library = await import(BUILT_PACKAGE);
  const contests = cases.map((sweepCase) => new Contest(sweepCase));
  const turns = contests.flatMap((contest) => Array<Contest>(WARM_UP_ROUNDS + repeats).fill(contest));
  await service.addWorker();
  for (const contest of turns) {
    contest.runHere(built);
    await contest.runOn(service, 'one');
  }
  await service.addWorker();
  for (const contest of turns) await contest.runOn(service, 'two');
  return contests.flatMap((contest) => contest.rows());
}
