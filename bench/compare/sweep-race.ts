import { problemBetween, type SweepCase } from '../problems/sweep-path.js';
import { assess, stage, type Arena } from './arena.js';
import type { SolverName } from './protocol.js';
import type { SolverProcess } from './solver-process.js';

export interface SweepMeasurement {
  variant: string;
  seconds: number;
  iterations: number;
  solved: number;
}

export interface SweepOutcome {
  name: string;
  points: number;
  solvers: Partial<Record<SolverName, SweepMeasurement>>;
}

/** The solvers take turns after this many points, so that both meet the same state of the machine. */
const POINTS_PER_TURN = 100;
/** Points, spread over the sweep, on which a solver's configurations are compared. */
const TRIAL_POINTS = 25;

export async function raceSweep(arena: Arena, { name, build }: SweepCase): Promise<SweepOutcome> {
  const { near, far, positions } = build();
  const [file, farEnd] = [stage(arena, 'near', near), stage(arena, 'far', far)];

  async function advance(process: SolverProcess, total: SweepMeasurement, turn: number[]): Promise<void> {
    const attempts = await process.ask('sweep', { variant: total.variant, farEnd, positions: turn });
    const solutions = await process.ask('solutions', {});
    attempts.forEach((attempt, k) => {
      total.seconds += attempt.seconds;
      total.iterations += attempt.iterations;
      total.solved += Number(
        assess(process.name, problemBetween(near, far, turn[k]), attempt, solutions[k]).solved,
      );
    });
  }

  async function bestVariant(process: SolverProcess): Promise<string> {
    const stride = Math.ceil(positions.length / TRIAL_POINTS);
    const trial = positions.filter((_, k) => k % stride === 0);
    const totals = (await process.ask('load', { file })).map(nothingYet);
    for (const total of totals) await advance(process, total, trial);
    // Loading again discards the trial's set-up, so the measured sweep pays for its own.
    await process.ask('load', { file });
    return totals.sort((a, b) => b.solved - a.solved || a.seconds - b.seconds)[0].variant;
  }

  const totals = new Map<SolverProcess, SweepMeasurement>();
  for (const process of [arena.coneyard, ...arena.peers.filter((peer) => peer.name === 'clarabel')]) {
    totals.set(process, nothingYet(await bestVariant(process)));
  }
  for (let start = 0; start < positions.length; start += POINTS_PER_TURN) {
    for (const [process, total] of totals)
      await advance(process, total, positions.slice(start, start + POINTS_PER_TURN));
  }
  const solvers = Object.fromEntries([...totals].map(([process, total]) => [process.name, total]));
  return { name, points: positions.length, solvers };
}

function nothingYet(variant: string): SweepMeasurement {
  return { variant, seconds: 0, iterations: 0, solved: 0 };
}
