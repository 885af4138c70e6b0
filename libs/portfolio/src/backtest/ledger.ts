import type { History } from '@coneyard/models';
import { filled, sum } from '../common/dense.js';
import { lastRowWithValue } from '../market/window.js';

/** What holding a position earns or costs in one period. */
export interface Carry {
  cashReturn: number;
  marginCost: number;
  /** By column of the history. */
  borrowCosts: number[];
}

/** Each asset's return from the row before. A price that is missing stays where it last was. */
export function returnsInRow(history: History, row: number): number[] {
  const { columns, values } = history.cells;
  return history.assets.map((_, column) => {
    const cell = values[row * columns + column];
    if (history.kind === 'returns') return cell || 0;
    if (Number.isNaN(cell)) return 0;
    const before = lastRowWithValue(history, column, row);
    return before < 0 ? 0 : cell / values[before * columns + column] - 1;
  });
}

/** An investment of 1 as it moves through a history. Whatever the weights leave is cash. */
export class Ledger {
  /** By column of the history. */
  weights: number[];
  /** On each date so far. */
  readonly values = [1];

  constructor(size: number) {
    this.weights = filled(size, 0);
  }

  get value(): number {
    return this.values[this.values.length - 1];
  }

  /** `cost` is a share of the value. */
  trade(weights: number[], cost: number): void {
    this.weights = weights;
    this.values[this.values.length - 1] *= Math.max(0, 1 - cost);
  }

  advance(returns: number[], { cashReturn, marginCost, borrowCosts }: Carry): void {
    const weights = this.weights.slice();
    const cash = 1 - sum(weights);
    let growth = 1 + cash * cashReturn + Math.min(0, cash) * marginCost;
    for (let i = 0; i < weights.length; i++) {
      growth += weights[i] * (returns[i] + (weights[i] < 0 ? (borrowCosts[i] ?? 0) : 0));
    }
    growth = Math.max(0, growth);
    for (let i = 0; i < weights.length; i++) weights[i] *= growth && (1 + returns[i]) / growth;
    this.weights = weights;
    this.values.push(this.value * growth);
  }
}
