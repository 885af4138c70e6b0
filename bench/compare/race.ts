import type { Problem, Status } from '@coneyard/models';
import { SEMIDEFINITE_GROUP } from '../corpus/reference.js';
import type { BenchCase } from '../problems/cases.js';
import { assess, stage, type Arena, type Assessment } from './arena.js';
import { THREADED, type Attempt, type FactorSize, type SolverName } from './protocol.js';
import type { SolverProcess } from './solver-process.js';

/** A solver's best run on one problem. */
export interface Measurement extends Attempt, Assessment {
  variant: string;
  /** Growth of the resident size during a solve. */
  peakBytes?: number;
}

export interface RaceOutcome {
  name: string;
  group: string;
  conic: boolean;
  /** A solver that cannot take the problem is absent. */
  solvers: Partial<Record<SolverName, Measurement>> & { coneyard: Measurement };
  /** Coneyard's first solve in a new process. */
  coldSeconds?: number;
  /** For a large problem: each with a thread for every core. */
  threaded?: { coneyard: Measurement; clarabel: Measurement };
  factor?: FactorSize;
}

/** Runs are repeated while the slower of Coneyard and Clarabel stays within this many seconds in all. */
const REPEAT_BUDGET_SECONDS = 0.4;
/** A process that has just been woken is slow, so a turn at a small problem repeats it for this long. */
const TURN_SECONDS = 0.01;
/** A configuration this many times slower than its solver's best cannot be the better one, whatever the noise. */
const HOPELESS_FACTOR = 1.5;
/** No configuration is cut off before this. */
const SHORTEST_LIMIT_SECONDS = 1;
/** The other peers get this many times what the slower of Coneyard and Clarabel took, up to a ceiling. */
const FURTHER_PEERS_FACTOR = 2;
const FURTHER_PEERS_CEILING_SECONDS = 10;
/** A problem is large if Clarabel needs this long for it on one thread. */
const LARGE_SECONDS = 1;
/** Solvers look at their clocks only between iterations, and not during set-up. */
const GRACE_SECONDS = 15;

interface Entrant {
  process: SolverProcess;
  best: Measurement;
}

const fastestFirst = (a: Measurement, b: Measurement) =>
  Number(b.solved) - Number(a.solved) || a.seconds - b.seconds;

class Race {
  private readonly file: string;
  private readonly entrants: Entrant[] = [];

  constructor(
    private readonly arena: Arena,
    private readonly problem: Problem,
    private readonly expected?: Status,
  ) {
    this.file = stage(arena, 'problem', problem);
  }

  /** Gives each of a solver's configurations its first run, which is the one that is checked. */
  async enter(process: SolverProcess, timeLimit: number): Promise<void> {
    for (const variant of await process.ask('load', { file: this.file })) {
      const leader = this.bestOf(process.name);
      const toBeat = leader?.solved
        ? Math.max(HOPELESS_FACTOR * leader.seconds, SHORTEST_LIMIT_SECONDS)
        : Infinity;
      this.entrants.push({
        process,
        best: await this.firstRun(process, variant, Math.min(timeLimit, toBeat)),
      });
    }
  }

  /** Runs the solvers in turn, all the same number of times, and keeps the shortest time of each. */
  async repeat(): Promise<void> {
    const rounds = Math.min(this.arena.repeats, Math.floor(REPEAT_BUDGET_SECONDS / this.pace()) + 1);
    for (let round = 1; round < rounds; round++) {
      for (const { process, best } of this.entrants) {
        const leader = this.bestOf(process.name) ?? best;
        const slow = best.seconds > HOPELESS_FACTOR * leader.seconds && round > 1;
        if (!best.solved || slow || round * best.seconds > REPEAT_BUDGET_SECONDS) continue;
        const again = await this.run(process, best.variant, this.arena.timeLimit, TURN_SECONDS);
        if (again.ending === best.ending) best.seconds = Math.min(best.seconds, again.seconds);
      }
    }
  }

  async coldRun(): Promise<Measurement> {
    const process = this.arena.coneyard.fresh();
    try {
      return await this.firstRun(process, 'default', this.arena.timeLimit);
    } finally {
      process.stop();
    }
  }

  /** Clarabel keeps its time on one thread if that is better. */
  async threadedRuns(): Promise<RaceOutcome['threaded']> {
    const { coneyard, peers, timeLimit } = this.arena;
    const alone = this.bestOf('clarabel');
    const process = peers.find(({ name }) => name === 'clarabel')?.fresh(true);
    if (!process || !alone?.solved || alone.seconds < LARGE_SECONDS) return undefined;
    try {
      const theirs = await this.firstRun(process, THREADED, timeLimit);
      return {
        coneyard: await this.firstRun(coneyard, THREADED, timeLimit),
        clarabel: [alone, theirs].sort(fastestFirst)[0],
      };
    } finally {
      process.stop();
    }
  }

  bestOf(name: SolverName): Measurement | undefined {
    const own = this.entrants.filter(({ process }) => process.name === name);
    return own.map(({ best }) => best).sort(fastestFirst)[0];
  }

  /** The longer of Coneyard's and Clarabel's times to a solution. */
  pace(): number {
    const solved = [this.bestOf('coneyard'), this.bestOf('clarabel')].filter((best) => best?.solved);
    return Math.max(0, ...solved.map((best) => best?.seconds ?? 0));
  }

  private async firstRun(process: SolverProcess, variant: string, timeLimit: number): Promise<Measurement> {
    await this.revive(process);
    const run = () => this.run(process, variant, timeLimit);
    // A WebAssembly memory that has grown stays resident, so only a new process shows what Coneyard needs.
    const { value: attempt, peakBytes } =
      process === this.arena.coneyard
        ? { value: await run(), peakBytes: undefined }
        : await process.peakDuring(run);
    const [solution] = process.alive ? await process.ask('solutions', {}) : [];
    const assessment = assess(
      process.name,
      this.problem,
      attempt,
      solution ?? { x: null, duals: null },
      this.expected,
    );
    return { ...attempt, ...assessment, variant, peakBytes };
  }

  private async run(
    process: SolverProcess,
    variant: string,
    timeLimit: number,
    turnSeconds = 0,
  ): Promise<Attempt> {
    await this.revive(process);
    try {
      return await process.ask('solve', { variant, timeLimit, turnSeconds }, timeLimit + GRACE_SECONDS);
    } catch (error) {
      return { seconds: timeLimit, iterations: 0, status: 'unknown', accurate: false, ending: String(error) };
    }
  }

  private async revive(process: SolverProcess): Promise<void> {
    if (!process.alive) await process.ask('load', { file: this.file });
  }
}

export async function race(
  arena: Arena,
  { name, group, build, expected, tenfold }: BenchCase,
): Promise<RaceOutcome> {
  const problem = build();
  const contest = new Race(arena, problem, expected);
  const field = [arena.coneyard, ...arena.peers];
  for (const process of field) {
    const further = process.name !== 'coneyard' && process.name !== 'clarabel';
    const limit = further
      ? Math.min(
          Math.max(FURTHER_PEERS_FACTOR * contest.pace(), SHORTEST_LIMIT_SECONDS),
          FURTHER_PEERS_CEILING_SECONDS,
        )
      : Infinity;
    await contest.enter(process, Math.min(limit, arena.timeLimit));
  }
  await contest.repeat();
  const solvers = Object.fromEntries(
    field.map(({ name }) => [name, contest.bestOf(name)]),
  ) as RaceOutcome['solvers'];

  const threaded = group === SEMIDEFINITE_GROUP ? undefined : await contest.threadedRuns();
  const cold = arena.cold && solvers.coneyard.solved ? await contest.coldRun() : undefined;
  solvers.coneyard.peakBytes = cold?.peakBytes;
  const factor = tenfold && solvers.coneyard.solved ? await arena.coneyard.ask('factorSize', {}) : undefined;
  return {
    name,
    group,
    conic: problem.conic !== undefined,
    solvers,
    coldSeconds: cold?.seconds,
    threaded,
    factor,
  };
}
