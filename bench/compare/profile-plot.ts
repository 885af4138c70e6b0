import { SOLVER_TITLES, type SolverName } from './protocol.js';
import type { RaceOutcome } from './race.js';

const [WIDTH, HEIGHT] = [900, 380];
const PLOT = { left: 56, top: 44, width: 370, height: 280, spacing: 450 };
/** The horizontal axis runs from 1 to 2^DOUBLINGS. */
const DOUBLINGS = 6;
/** Okabe and Ito's colours, with a dash pattern each for print. */
const STROKES: Record<SolverName, string> = {
  coneyard: 'stroke="#0072b2"',
  clarabel: 'stroke="#d55e00" stroke-dasharray="8 3"',
  scs: 'stroke="#009e73" stroke-dasharray="2 3"',
  highs: 'stroke="#cc79a7" stroke-dasharray="8 3 2 3"',
  piqp: 'stroke="#e69f00" stroke-dasharray="4 4"',
};

const xOf = (ratio: number) => ((PLOT.width * Math.log2(ratio)) / DOUBLINGS).toFixed(1);
const yOf = (share: number) => (PLOT.height * (1 - share)).toFixed(1);

/** The solver's time on each problem over the fastest solver's, ascending. A failure is infinite. */
export function performanceRatios(outcomes: RaceOutcome[], solver: SolverName): number[] {
  const ratios = outcomes.map(({ solvers }) => {
    const times = Object.values(solvers).map((run) => (run?.solved ? run.seconds : Infinity));
    return solvers[solver]?.solved ? solvers[solver].seconds / Math.min(...times) : Infinity;
  });
  return ratios.sort((a, b) => a - b);
}

function curve(ratios: number[], solver: SolverName): string {
  const shown = ratios.filter((ratio) => ratio <= 2 ** DOUBLINGS);
  const steps = shown.map((ratio, k) => `H${xOf(ratio)}V${yOf((k + 1) / ratios.length)}`).join('');
  return `<path d="M0 ${yOf(0)}${steps}H${PLOT.width}" fill="none" stroke-width="2" ${STROKES[solver]}/>`;
}

function axes(): string[] {
  const columns = Array.from({ length: DOUBLINGS + 1 }, (_, k) => 2 ** k).map(
    (ratio) =>
      `<path d="M${xOf(ratio)} 0V${PLOT.height}" stroke="#ddd"/>` +
      `<text x="${xOf(ratio)}" y="${PLOT.height + 18}" text-anchor="middle">${ratio}</text>`,
  );
  const rows = [0, 0.25, 0.5, 0.75, 1].map(
    (share) =>
      `<path d="M0 ${yOf(share)}H${PLOT.width}" stroke="#ddd"/>` +
      `<text x="-8" y="${yOf(share)}" dy="4" text-anchor="end">${100 * share}%</text>`,
  );
  const caption = 'solved within this many times the fastest time';
  return [
    ...columns,
    ...rows,
    `<text x="${PLOT.width / 2}" y="${PLOT.height + 40}" text-anchor="middle">${caption}</text>`,
  ];
}

function panel(title: string, outcomes: RaceOutcome[], position: number): string {
  const names = Object.keys(STROKES) as SolverName[];
  const solvers = names.filter((name) => outcomes.some((outcome) => outcome.solvers[name]));
  const legend = solvers.map((solver, k) => {
    const [x, y] = [PLOT.width - 110, PLOT.height - 18 * (solvers.length - k)];
    const sample = `<path d="M${x} ${y}h32" stroke-width="2" ${STROKES[solver]}/>`;
    return `${sample}<text x="${x + 40}" y="${y + 4}">${SOLVER_TITLES[solver]}</text>`;
  });
  return [
    `<g transform="translate(${PLOT.left + position * PLOT.spacing} ${PLOT.top})">`,
    `<text y="-16" font-weight="bold">${title} (${outcomes.length} problems)</text>`,
    ...axes(),
    ...solvers.map((solver) => curve(performanceRatios(outcomes, solver), solver)),
    ...legend,
    '</g>',
  ].join('\n');
}

/** Dolan and Moré's performance profiles. Linear and quadratic programs stand apart, as HiGHS and PIQP take only those. */
export function profilePlot(outcomes: RaceOutcome[]): string {
  const panels = Object.entries({
    'With cones': outcomes.filter(({ conic }) => conic),
    'Linear and quadratic programs': outcomes.filter(({ conic }) => !conic),
  }).filter(([, members]) => members.length > 0);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13">`,
    '<title>Performance profiles: higher is better</title>',
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="white"/>`,
    ...panels.map(([title, members], position) => panel(title, members, position)),
    '</svg>\n',
  ].join('\n');
}
