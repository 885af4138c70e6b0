// Facial reduction for a power or rotated cone one of whose inputs is held at zero. Such a cone has no interior, and
// x^0.25 is still 1e-4 when x is 1e-16. But it only says that its other inputs are not negative and its output is
// zero, and those linear rows are solved exactly. An output that is zero may be the input of a further cone.
import type { Cone } from '@coneyard/models';
import { copyOfReals } from '../sparse/allocate.js';
import type { Model } from './model.js';

/** The cone has no optimal multiplier: that of its zero input must be so large that the others are this near to enough. */
const SHORTFALL = 1e-10;
const LARGEST_MULTIPLIER = 1e250;
/** In (u + v, u - v, w) the other input's multiplier is judged beside the large one, which rounding keeps near this. */
const CANCELLING_GROWTH = 2 ** 14;

/** An item that is `entry` times one variable, with nothing added. */
interface Multiple {
  item: number;
  variable: number;
  entry: number;
}

interface Collapsed {
  cone: Cone;
  first: number;
  inputCount: number;
  input: Multiple;
  /** The row that keeps the input from rising, and whose multiplier can take up any force on it. */
  stop: Multiple;
}

export interface ZeroFace {
  /** The model with those cones as linear rows. It has the same items. */
  model: Model;
  /** From its multipliers to those of the cones. `cancelling` lists the first items of cones that were restated. */
  lift(y: Float64Array, cancelling: number[]): Float64Array;
}

function multipleAt({ variableCount, rows }: Model, item: number): Multiple | undefined {
  if (item < variableCount) return { item, variable: item, entry: 1 };
  const k = rows.start[item - variableCount];
  return rows.start[item - variableCount + 1] === k + 1
    ? { item, variable: rows.index[k], entry: rows.values[k] }
    : undefined;
}

/** By variable, a bound or row that says it is at most zero. */
function findStops(model: Model): Map<number, Multiple> {
  const stops = new Map<number, Multiple>();
  for (let item = 0; item < model.firstConicItem; item++) {
    if (model.upper[item] !== 0 && (model.lower[item] !== 0 || item < model.variableCount)) continue;
    const row = multipleAt(model, item);
    if (row && (row.entry > 0 ? model.upper : model.lower)[item] === 0) stops.set(row.variable, row);
  }
  return stops;
}

function inputCountOf({ type, dim, alpha }: Cone): number {
  if (type === 'rotated_quadratic') return 2;
  return type === 'power' || type === 'geometric_mean' ? (alpha?.length ?? dim - 1) : 0;
}

/** In the order in which they are found, so each one's stop is a linear row or the output of one before it. */
function findCollapsed(model: Model): Map<number, Collapsed> {
  const collapsed = new Map<number, Collapsed>();
  const stops = model.cones.some((cone) => inputCountOf(cone) > 1)
    ? findStops(model)
    : new Map<number, Multiple>();
  const homogeneous = (item: number): Multiple | undefined =>
    model.lower[item] === 0 ? multipleAt(model, item) : undefined;
  for (let known = 0; known < stops.size;) {
    known = stops.size;
    let end = model.firstConicItem;
    model.cones.forEach((cone, k) => {
      const [first, inputCount] = [end, inputCountOf(cone)];
      end += cone.dim;
      for (
        let item = first;
        item < first + inputCount && inputCount < cone.dim && !collapsed.has(k);
        item++
      ) {
        const input = homogeneous(item);
        const stop = input && input.entry > 0 && stops.get(input.variable);
        if (!stop) continue;
        collapsed.set(k, { cone, first, inputCount, input, stop });
        for (let out = first + inputCount; out < end; out++) {
          const output = homogeneous(out);
          if (output && !stops.has(output.variable)) stops.set(output.variable, output);
        }
      }
    });
  }
  return collapsed;
}

/** The multiplier of the zero input that brings the others into the dual cone: prod((y_i / b_i)^b_i) >= |w|. */
function neededMultiplier(
  { cone, first, inputCount, input }: Collapsed,
  y: Float64Array,
  isCancelling: boolean,
): number {
  const force = Math.sqrt(
    y.subarray(first + inputCount, first + cone.dim).reduce((sum, entry) => sum + entry * entry, 0),
  );
  const weights = cone.alpha ?? new Array<number>(inputCount).fill(1);
  const total = weights.reduce((sum, weight) => sum + weight);
  let log = Math.log(cone.type === 'rotated_quadratic' ? Math.SQRT2 * force : force);
  weights.forEach((weight, i) => {
    if (first + i !== input.item)
      log -= (weight / total) * Math.log((Math.max(y[first + i], SHORTFALL) * total) / weight);
  });
  const share = weights[input.item - first] / total;
  return Math.min(
    share * Math.exp(log / share),
    isCancelling ? CANCELLING_GROWTH * force : LARGEST_MULTIPLIER,
  );
}

/** Undefined if no cone has an input that is held at zero. */
export function reduceToZeroFace(model: Model): ZeroFace | undefined {
  const collapsed = findCollapsed(model);
  if (collapsed.size === 0) return undefined;
  const cones = model.cones.flatMap((cone, k): Cone[] => {
    const inputCount = collapsed.get(k)?.inputCount;
    return inputCount
      ? [
          { type: 'nonnegative', dim: inputCount },
          { type: 'zero', dim: cone.dim - inputCount },
        ]
      : [cone];
  });
  return {
    model: { ...model, cones },
    lift(reduced, cancelling) {
      const y = copyOfReals(reduced);
      const isCancelling = new Set(cancelling);
      for (const each of [...collapsed.values()].reverse()) {
        const { input, stop } = each;
        const rise = Math.max(0, neededMultiplier(each, y, isCancelling.has(each.first)) - y[input.item]);
        y[input.item] += rise;
        y[stop.item] -= (rise * input.entry) / stop.entry;
      }
      return y;
    },
  };
}
