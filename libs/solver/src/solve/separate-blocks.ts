// All parts of one solve share mu, which rounding keeps above 1e-16 of the largest part's objective. So parts that
// share no variable, and differ widely in size, are solved apart.
import { certificateAnswer, optimalAnswer } from '../check/answer.js';
import { quadraticSums } from '../check/sums.js';
import type { Monitor } from '../ipm/monitor.js';
import type { Outcome } from '../ipm/termination.js';
import { blocksOf, submodel } from '../model/blocks.js';
import { boundUnder, withRecord, type Model, type Solution } from '../model/model.js';
import { copyOfInts, newReals } from '../sparse/allocate.js';
import { isClaim, settle } from './reduced-accuracy.js';

interface Grouping {
  /** Blocks whose objectives lie within this factor are solved together. */
  range: number;
  /** The last group takes all smaller blocks. */
  mostGroups: number;
}

export type PartSolver = (part: Model, monitor: Monitor) => Outcome;

const USUAL_GROUPING: Grouping = { range: 1e3, mostGroups: 4 };
/** Terms that cancel to this small a share of their size have lost digits that matter. */
const DRIFT = 1e4;

/** A block this much smaller than the largest lies within the gap that the whole is allowed, so its own is unknown. */
const HIDDEN = 1e8;

/** The items in groups of whole blocks, by the size of their objectives at this solution. */
export function groupBySize(
  model: Model,
  { x, y }: Solution,
  { range, mostGroups } = USUAL_GROUPING,
): number[][] {
  const blocks = withRecord(model, (workspace, record) => copyOfInts(blocksOf(model, workspace, record)));
  const bend = quadraticSums(model, x).values;
  const [sizes, values, terms] = [newReals(y.length), newReals(y.length), newReals(y.length)];
  const hasVariables = new Uint8Array(y.length);
  blocks.forEach((block, item) => {
    const support = Math.abs(y[item] * boundUnder(model, item, y[item]));
    if (support < Infinity) sizes[block] += support;
    if (item >= x.length) return;
    values[block] += x[item] * (model.linear[item] + bend[item]);
    terms[block] += Math.abs(x[item] * (model.linear[item] + bend[item]));
    hasVariables[block] = 1;
  });
  // A small block's variables or its multipliers can drift to the size of a large one, but seldom both.
  values.forEach(
    (value, block) => (sizes[block] = Math.min(sizes[block] + Math.abs(value), terms[block] || Infinity)),
  );
  const groupOf = new Map<number, number>();
  let [count, least] = [0, Infinity];
  for (const block of [...new Set(blocks)]
    .filter((each) => hasVariables[each])
    .sort((a, b) => sizes[b] - sizes[a])) {
    if (count === 0 || (sizes[block] < least && count < mostGroups))
      [count, least] = [count + 1, sizes[block] / range];
    groupOf.set(block, count - 1);
  }
  const groups = Array.from({ length: Math.max(1, count) }, (): number[] => []);
  blocks.forEach((block, item) => groups[groupOf.get(block) ?? 0].push(item));
  return groups;
}

/**
 * Whether an optimum of the whole may be none of some block. Either the block's part of the objective is too small to
 * show, or it dwarfs all that its multipliers account for: a variable has then drifted along a flat direction to the size
 * of a larger block, and taken the digits of its own block with it.
 */
export function hasDoubtfulBlock(model: Model, { x, y }: Solution): boolean {
  return withRecord(model, (workspace, record) => {
    const { kernels } = workspace;
    const [xAt, yAt] = [workspace.placed(x), workspace.placed(y)];
    if (!(kernels.termSpread(record, xAt, yAt) > DRIFT)) return false;
    const blocks = blocksOf(model, workspace, record).byteOffset;
    return kernels.hasUnevenBlocks(record, blocks, xAt, yAt, DRIFT, HIDDEN) !== 0;
  });
}

/** The outcome from solving the groups apart. Undefined if there is only one. */
export function solveBlocksApart(
  model: Model,
  whole: Outcome,
  monitor: Monitor,
  solve: PartSolver,
): Outcome | undefined {
  const groups = groupBySize(model, whole.answer.solution);
  if (groups.length < 2) return undefined;
  monitor.say(() => `solving ${groups.length} independent parts of different sizes apart`);
  const apart = solveGroupsApart(model, groups, monitor, solve);
  const isCutShort = !isClaim(apart.termination) && apart.termination !== 'stalled';
  return isCutShort && isClaim(whole.termination) ? undefined : apart;
}

/** Items that are in no group get a multiplier of 0. The answer is measured on the whole model. */
export function solveGroupsApart(
  model: Model,
  groups: number[][],
  monitor: Monitor,
  solve: PartSolver,
): Outcome {
  const outcomes = monitor.sideBySide(groups, (items, own) => solve(submodel(model, items), own));
  const gather = (parts: number[]): Solution => {
    const joined = { x: newReals(model.variableCount), y: newReals(model.lower.length) };
    for (const part of parts) {
      const { x, y } = outcomes[part].answer.solution;
      x.forEach((value, k) => (joined.x[groups[part][k]] = value));
      y.forEach((value, k) => (joined.y[groups[part][k]] = value));
    }
    return joined;
  };
  for (const [status, side] of [
    ['prim_infeas_cer', 'dual'],
    ['dual_infeas_cer', 'primal'],
  ] as const) {
    const part = outcomes.findIndex(
      ({ answer, termination }) => answer.status === status && isClaim(termination),
    );
    if (part >= 0)
      return {
        termination: outcomes[part].termination,
        answer: certificateAnswer(model, side, gather([part])),
      };
  }
  const worst = (field: 'error' | 'uncertainty'): number =>
    Math.max(...outcomes.map(({ answer }) => answer[field] ?? 0));
  const answer = {
    ...optimalAnswer(model, gather([...groups.keys()]), worst('error')),
    uncertainty: worst('uncertainty'),
  };
  const failure = outcomes.find(({ termination }) => !isClaim(termination));
  return failure ? { answer, termination: failure.termination } : settle(answer, monitor.tolerance);
}
