import { basename } from 'node:path';
import { POWER_GROUPS } from '../problems/cases.js';
import { figure, markdownTable, type Cell } from '../report.js';
import type { MemoryOutcome } from './memory-run.js';
import { SOLVER_TITLES, type PeerName, type SolverName } from './protocol.js';
import type { Measurement, RaceOutcome } from './race.js';
import type { SweepOutcome } from './sweep-race.js';

const MEGABYTE = 1e6;
/** Below this, a runtime's fixed costs say more than the problem's. */
const LARGE_PEAK_BYTES = 100 * MEGABYTE;

const MIDDLING_SECONDS = { least: 0.04, most: 0.17 };

const megabytes = (bytes?: number) => figure(bytes === undefined ? NaN : bytes / MEGABYTE);
const milliseconds = (seconds = NaN) => figure(seconds * 1000);

export function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** Coneyard's figure over the peer's, as a geometric mean over the problems that both solve. */
export function meanRatio(
  outcomes: RaceOutcome[],
  peer: PeerName,
  ratio: (ours: Measurement, theirs: Measurement, outcome: RaceOutcome) => number,
): number {
  const ratios = outcomes.flatMap((outcome) => {
    const { coneyard, [peer]: theirs } = outcome.solvers;
    return coneyard.solved && theirs?.solved ? ratio(coneyard, theirs, outcome) : [];
  });
  return geometricMean(ratios.filter((value) => value > 0 && Number.isFinite(value)));
}

function byGroup(outcomes: RaceOutcome[]): [string, RaceOutcome[]][] {
  const groups = new Set(outcomes.map(({ group }) => group));
  return [...groups].map((group) => [group, outcomes.filter((outcome) => outcome.group === group)]);
}

function failures(outcomes: RaceOutcome[], solver: SolverName): Cell {
  const taken = outcomes.flatMap(({ solvers }) => solvers[solver] ?? []);
  const failed = taken.filter(({ solved }) => !solved).length;
  if (taken.length === 0) return '-';
  return taken.length === outcomes.length ? failed : `${failed} of ${taken.length}`;
}

/** Coneyard's time over the least of these peers' on each problem, and in brackets how many problems that rests on. */
function timeRatio(outcomes: RaceOutcome[], peers: PeerName[]): string {
  const ratios = outcomes.flatMap(({ solvers }) => {
    const least = Math.min(
      ...peers.map((peer) => (solvers[peer]?.solved ? solvers[peer].seconds : Infinity)),
    );
    return solvers.coneyard.solved && least > 0 && least < Infinity ? solvers.coneyard.seconds / least : [];
  });
  return ratios.length > 0 ? `${figure(geometricMean(ratios))} (${ratios.length})` : '-';
}

function timeTable(outcomes: RaceOutcome[], peers: PeerName[]): string {
  const solvers: SolverName[] = ['coneyard', ...peers];
  return markdownTable(
    [
      'set',
      'problems',
      ...peers.map((peer) => `time / ${SOLVER_TITLES[peer]}'s`),
      "time / the fastest peer's",
      ...solvers.map((solver) => `${SOLVER_TITLES[solver]} failed`),
    ],
    byGroup(outcomes).map(([group, members]) => [
      group,
      members.length,
      ...peers.map((peer) => timeRatio(members, [peer])),
      timeRatio(members, peers),
      ...solvers.map((solver) => failures(members, solver)),
    ]),
  );
}

function failureList(outcomes: RaceOutcome[]): string {
  const lines = (['coneyard', 'clarabel'] as const).flatMap((solver) => {
    const failed = outcomes.filter(({ solvers }) => solvers[solver]?.solved === false);
    const names = failed.map(({ name }) => `\`${basename(name).replace(/\.\w+(\.gz)?$/, '')}\``);
    return failed.length > 0 ? `${SOLVER_TITLES[solver]} failed on ${names.join(', ')}.` : [];
  });
  return lines.join('\n\n');
}

function clarabelTable(outcomes: RaceOutcome[]): string {
  return markdownTable(
    [
      'set',
      "iterations / Clarabel's",
      "cold time / Clarabel's",
      'least cold ms',
      'Clarabel counted on its word',
    ],
    byGroup(outcomes).map(([group, members]) => [
      group,
      figure(meanRatio(members, 'clarabel', (ours, theirs) => ours.iterations / theirs.iterations)),
      figure(
        meanRatio(members, 'clarabel', (_, theirs, { coldSeconds = NaN }) => coldSeconds / theirs.seconds),
      ),
      milliseconds(Math.min(...members.map(({ coldSeconds = Infinity }) => coldSeconds))),
      members.filter(({ solvers }) => solvers.clarabel?.solved && !solvers.clarabel.checked).length,
    ]),
  );
}

/** Sets that cut across the others. */
function spanningTable(outcomes: RaceOutcome[]): string {
  const solved = outcomes.flatMap(({ solvers: { coneyard, clarabel }, ...outcome }) =>
    coneyard.solved && clarabel?.solved
      ? { ...outcome, ours: coneyard.seconds, theirs: clarabel.seconds }
      : [],
  );
  const large = solved.flatMap(({ threaded, ...outcome }) =>
    threaded?.coneyard.solved ? { ...outcome, ...threaded } : [],
  );
  const middling = solved.filter(
    ({ theirs }) => theirs >= MIDDLING_SECONDS.least && theirs <= MIDDLING_SECONDS.most,
  );
  const sets: [string, number[]][] = [
    [
      'the three sets of power cones',
      solved.filter(({ group }) => POWER_GROUPS.includes(group)).map(({ ours, theirs }) => ours / theirs),
    ],
    ['large problems, each solver on one thread', large.map(({ ours, theirs }) => ours / theirs)],
    [
      'large problems, each with its own threads',
      large.map(({ coneyard, clarabel }) => coneyard.seconds / clarabel.seconds),
    ],
    [
      'first solve in a new process, where Clarabel takes 40 to 170 ms',
      middling.flatMap(({ coldSeconds, theirs }) => (coldSeconds ? coldSeconds / theirs : [])),
    ],
  ];
  const rows = sets.flatMap(([name, ratios]) =>
    ratios.length > 0 ? [[name, ratios.length, figure(geometricMean(ratios))]] : [],
  );
  return rows.length > 0 ? markdownTable(['set', 'problems', "time / Clarabel's"], rows) : '';
}

function peakTable(outcomes: RaceOutcome[]): string {
  const rows = outcomes.flatMap(({ name, solvers }) => {
    const [ours = NaN, theirs = NaN] = [solvers.coneyard.peakBytes, solvers.clarabel?.peakBytes];
    const large = Math.max(ours, theirs) > LARGE_PEAK_BYTES;
    return large ? [[name, megabytes(ours), megabytes(theirs), figure(ours / theirs)]] : [];
  });
  return rows.length > 0 ? markdownTable(['problem', 'Coneyard MB', 'Clarabel MB', 'ratio'], rows) : '';
}

/** Each group holds a problem and the same with ten times the assets or scenarios. */
function scalingTable(outcomes: RaceOutcome[]): string {
  const measures: ((outcome: RaceOutcome) => number | undefined)[] = [
    ({ solvers: { coneyard } }) => coneyard.seconds / coneyard.iterations,
    ({ factor }) => factor?.operations,
    ({ solvers }) => solvers.coneyard.peakBytes,
    ({ factor }) => factor?.entries,
  ];
  const pairs = byGroup(outcomes.filter(({ factor }) => factor)).filter(
    ([, members]) => members.length === 2,
  );
  const rows = pairs.map(([, [small, large]]) => [
    `${small.name} to ${large.name}`,
    ...measures.map((measure) => `${figure((measure(large) ?? NaN) / (measure(small) ?? NaN))} x`),
  ]);
  const header = ['growth', 'time per iteration', "factor's operations", 'peak memory', "factor's entries"];
  return rows.length > 0 ? markdownTable(header, rows) : '';
}

function sweepTable(sweeps: SweepOutcome[]): string {
  return markdownTable(
    [
      'sweep',
      'points',
      'Coneyard per s',
      'Clarabel per s',
      "rate / Clarabel's",
      'iterations per point',
      'failed',
    ],
    sweeps.map(({ name, points, solvers }) => {
      const both = [solvers.coneyard, solvers.clarabel];
      const [ours, theirs] = both.map((total) => points / (total?.seconds ?? NaN));
      const iterations = both.map((total) => figure(total && total.iterations / points)).join(' and ');
      const failed = both.map((total) => (total ? points - total.solved : '-')).join(' and ');
      return [name, points, figure(ours), figure(theirs), figure(ours / theirs), iterations, failed];
    }),
  );
}

export function tableOfEach(outcomes: RaceOutcome[], peers: PeerName[]): string {
  const solvers: SolverName[] = ['coneyard', ...peers];
  const cell = (run?: Measurement) => {
    if (!run) return '-';
    return run.solved
      ? `${milliseconds(run.seconds)} (${run.iterations})`
      : `failed: ${run.ending.slice(0, 24)}`;
  };
  return markdownTable(
    [
      'problem',
      ...solvers.map((solver) => `${SOLVER_TITLES[solver]} ms (iterations)`),
      "/ Clarabel's",
      'cold ms',
      'MB',
    ],
    outcomes.map((outcome) => [
      outcome.name,
      ...solvers.map((solver) => cell(outcome.solvers[solver])),
      figure(meanRatio([outcome], 'clarabel', (ours, theirs) => ours.seconds / theirs.seconds)),
      milliseconds(outcome.coldSeconds),
      megabytes(outcome.solvers.coneyard.peakBytes),
    ]),
  );
}

export interface BenchReport {
  machine: string;
  peers: PeerName[];
  problems: RaceOutcome[];
  sweeps: SweepOutcome[];
  memory: MemoryOutcome[];
}

export function renderReport({ machine, peers, problems, sweeps, memory }: BenchReport): string {
  const memoryRows = memory.map((row) => [
    row.name,
    megabytes(row.residentBytes),
    megabytes(row.kernelBytes),
  ]);
  const sections = {
    'Time to an answer':
      problems.length > 0 && `${timeTable(problems, peers)}\n\n${failureList(problems)}`.trim(),
    'Power cones, large problems and first solves': spanningTable(problems),
    'Iterations and the first solve':
      problems.length > 0 && peers.includes('clarabel') && clarabelTable(problems),
    'Sweeps in one process': sweeps.length > 0 && sweepTable(sweeps),
    'Ten times the size': scalingTable(problems),
    'Peak memory above 100 MB': peakTable(problems),
    'Memory over a long run':
      memory.length > 0 && markdownTable(['moment', 'resident MB', 'kernel MB'], memoryRows),
  };
  const shown = Object.entries(sections).filter(([, table]) => table);
  return [machine, ...shown.map(([title, table]) => `### ${title}\n\n${table}`)].join('\n\n');
}
