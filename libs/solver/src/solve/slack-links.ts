// A constraint that does not bind can still tie a small part to a huge one, whose size then hides the small one's errors.
// Without it the parts are solved apart, and an answer that meets it anyway is an answer to the whole.
import { raySums } from '../check/sums.js';
import type { Monitor } from '../ipm/monitor.js';
import type { Outcome } from '../ipm/termination.js';
import type { Model, Solution } from '../model/model.js';
import { isClaim } from './reduced-accuracy.js';
import { groupBySize, solveGroupsApart, type PartSolver } from './separate-blocks.js';

/** A row does not bind if it is this share of its terms away from its bounds. */
const SLACK_SHARE = 1e-4;
/** The small part is whatever has an objective below this share of the largest. Less leaves it digits enough. */
const SIZES = { range: 1e6, mostGroups: 2 };
/** Each round puts back the rows that the last answer broke. */
const MOST_ROUNDS = 3;

interface Inequality {
  item: number;
  lower: number;
  upper: number;
}

/** The constraints, and the rows of the cones that only bound a sign. */
function inequalitiesOf({ variableCount, firstConicItem, lower, upper, cones }: Model): Inequality[] {
  const rows: Inequality[] = [];
  let item = variableCount;
  for (; item < firstConicItem; item++) rows.push({ item, lower: lower[item], upper: upper[item] });
  for (const { type, dim } of cones) {
    for (const end = item + dim; item < end; item++) {
      if (type === 'nonnegative') rows.push({ item, lower: lower[item], upper: Infinity });
      if (type === 'nonpositive') rows.push({ item, lower: -Infinity, upper: lower[item] });
    }
  }
  return rows;
}

/** The items in a large and a small part, as if these rows were not there. They are in neither. */
function partsWithout(model: Model, solution: Solution, rows: Inequality[]): number[][] {
  const [lower, upper] = [model.lower.slice(), model.upper.slice()];
  for (const { item } of rows) [lower[item], upper[item]] = [-Infinity, Infinity];
  const omitted = new Set(rows.map(({ item }) => item));
  return groupBySize({ ...model, lower, upper }, solution, SIZES).map((items) =>
    items.filter((item) => !omitted.has(item)),
  );
}

/** The rows that do not bind at the solution, and have variables in both a large part and a small one. */
function slackLinksOf(model: Model, solution: Solution): Inequality[] {
  const { values, sizes } = raySums(model, solution.x);
  const slack = inequalitiesOf(model).filter(
    ({ item, lower, upper }) =>
      Math.min(values[item] - lower, upper - values[item]) > SLACK_SHARE * sizes[item],
  );
  const large = new Set(partsWithout(model, solution, slack)[0]);
  const { start, index } = model.rows;
  return slack.filter(({ item }) => {
    const row = item - model.variableCount;
    const variables = index.subarray(start[row], start[row + 1]);
    return variables.some((j) => large.has(j)) && variables.some((j) => !large.has(j));
  });
}

/** The rows that a point meets, or that do not stop a ray. A dual ray has x = 0, and so keeps all. */
function rowsMetBy(model: Model, { answer }: Outcome, rows: Inequality[]): Inequality[] {
  const { values } = raySums(model, answer.solution.x);
  const level = (bound: number): number =>
    answer.status === 'optimal' || !Number.isFinite(bound) ? bound : 0;
  return rows.filter(
    ({ item, lower, upper }) => values[item] >= level(lower) && values[item] <= level(upper),
  );
}

/** A claim about the whole model, from its large and its small part. Undefined if something that binds links them. */
export function solveWithoutSlackLinks(
  model: Model,
  solution: Solution,
  monitor: Monitor,
  solve: PartSolver,
): Outcome | undefined {
  let links = slackLinksOf(model, solution);
  for (let round = 0; round < MOST_ROUNDS && links.length > 0 && !monitor.interruption(); round++) {
    const parts = partsWithout(model, solution, links);
    if (parts.length < 2) break;
    monitor.say(() => 'solving a large part and a small one apart, since no constraint between them binds');
    const outcome = solveGroupsApart(model, parts, monitor, solve);
    const met = rowsMetBy(model, outcome, links);
    if (met.length === links.length) return isClaim(outcome.termination) ? outcome : undefined;
    links = met;
  }
  return undefined;
}
