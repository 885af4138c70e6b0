import { REFUSALS } from '../common/refusals.js';
import type { MpsColumn } from './assemble.js';

interface BoundType {
  takesValue: boolean;
  /** Why the type is refused without `relax`. */
  refusal?: string;
  bounds: (value: number) => Partial<MpsColumn>;
}

const semicontinuous: BoundType = {
  takesValue: true,
  refusal: REFUSALS.semicontinuous,
  // Zero stands for no upper bound here.
  bounds: (value) => ({ upper: value || Infinity, semicontinuous: true }),
};

export const BOUND_TYPES = new Map<string, BoundType>([
  ['LO', { takesValue: true, bounds: (lower) => ({ lower }) }],
  ['UP', { takesValue: true, bounds: (upper) => ({ upper }) }],
  ['FX', { takesValue: true, bounds: (value) => ({ lower: value, upper: value }) }],
  ['FR', { takesValue: false, bounds: () => ({ lower: -Infinity, upper: Infinity }) }],
  ['MI', { takesValue: false, bounds: () => ({ lower: -Infinity }) }],
  ['PL', { takesValue: false, bounds: () => ({ upper: Infinity }) }],
  ['BV', { takesValue: false, bounds: () => ({ lower: 0, upper: 1, integer: true }) }],
  ['LI', { takesValue: true, bounds: (lower) => ({ lower, integer: true }) }],
  ['UI', { takesValue: true, bounds: (upper) => ({ upper, integer: true }) }],
  ['SC', semicontinuous],
  ['SI', semicontinuous],
]);
