import {
  InputError,
  type Backtest,
  type BacktestResult,
  type History,
  type PlannedPortfolio,
  type Rebalance,
  type Status,
} from '@coneyard/models';
import { filled } from '../common/dense.js';
import { refuse } from '../common/refuse.js';
import { listed } from '../common/words.js';
import { tradeCost } from '../mandate/costs.js';
import { requireStillQuoted } from '../mandate/holdings.js';
import type { Mandate } from '../mandate/mandate.js';
import { gapsIn } from '../market/window.js';
import { inferredPeriodsPerYear, rebalanceRows } from './calendar.js';
import { Ledger, returnsInRow, type Carry } from './ledger.js';
import { summaryOf } from './summary.js';

/** What came of one date's mandate. */
export interface Decision {
  status: Status;
  /** Without them the holdings are kept, for `reason`. */
  weights?: number[];
  reason?: string;
  /** Ends the walk on this date. */
  isInterrupted?: boolean;
}

export interface Manager {
  mandateOf(portfolio: PlannedPortfolio): Mandate;
  decide(mandate: Mandate, date: string, isLast: boolean): Decision;
}

/** Walks a portfolio forward through its history. A decision sees no row after its own date. */
export class Walk {
  readonly notes: string[] = [];
  private readonly history: History;
  private readonly rows: number[];
  private readonly columnOf: Map<string, number>;
  private readonly ledger: Ledger;
  private readonly benchmark?: Ledger;
  private readonly rebalances: Rebalance[] = [];
  /** By column, from the last mandate that had the asset. */
  private readonly tradeCosts: ((trade: number) => number)[] = [];
  private readonly carry: Carry = { cashReturn: 0, marginCost: 0, borrowCosts: [] };

  constructor(
    private readonly portfolio: PlannedPortfolio,
    backtest: Backtest,
  ) {
    this.history = portfolio.attachments?.history ?? refuse('backtest', 'needs data.dataset');
    const { assets } = this.history;
    this.rows = rebalanceRows(this.history, backtest);
    this.columnOf = new Map(assets.map((ticker, column) => [ticker, column]));
    this.ledger = new Ledger(assets.length);
    if (portfolio.benchmark !== undefined) this.benchmark = new Ledger(assets.length);
    if ((portfolio.data.missing ?? 'refuse') === 'refuse') this.refuseGaps();
  }

  /** The portfolio of the next rebalance. */
  get next(): PlannedPortfolio {
    const { portfolio, history, rebalances } = this;
    const data = { ...portfolio.data, asOf: history.dates[this.rows[rebalances.length]] };
    if (rebalances.length === 0) return { ...portfolio, data };
    // The holdings are put into the mandate, as weights, once its assets are known.
    const { holdingsUnit, cash, prices, lotSize, ...rest } = portfolio;
    return { ...rest, data, holdings: 0 };
  }

  run(manager: Manager): BacktestResult {
    const { history, rows, ledger, benchmark, rebalances } = this;
    let row = rows[0];
    for (; ; row++) {
      if (row === rows[rebalances.length] && this.rebalanceOn(history.dates[row], manager).isInterrupted) {
        this.notes.push(`The backtest was stopped on ${history.dates[row]}, before its end.`);
        break;
      }
      if (row === history.dates.length - 1) break;
      const returns = returnsInRow(history, row + 1);
      ledger.advance(returns, this.carry);
      benchmark?.advance(returns, { cashReturn: this.carry.cashReturn, marginCost: 0, borrowCosts: [] });
      if (ledger.value > 0) continue;
      this.notes.push(
        `The portfolio had lost all of its value on ${history.dates[++row]}, so the backtest ends there.`,
      );
      break;
    }
    const kept = rebalances.filter(({ status }) => status !== 'optimal').map(({ date }) => date);
    if (kept.length > 0) {
      this.notes.push(
        `The holdings were kept at ${kept.length} of ${rebalances.length} rebalances, for want of a solution: ${listed(kept)}.`,
      );
    }
    const dates = history.dates.slice(rows[0], row + 1);
    const path = {
      rebalances,
      dates,
      values: ledger.values,
      ...(benchmark && { benchmarkValues: benchmark.values }),
    };
    const { data, objective } = this.portfolio;
    const rate =
      (objective.type === 'max_sharpe' ? objective.riskFreeRate : undefined) ?? data.cashReturn ?? 0;
    const { periodsPerYear = 1 } = data;
    const yearly = periodsPerYear === 1 ? inferredPeriodsPerYear(history.dates) : periodsPerYear;
    return { ...path, summary: summaryOf(path, yearly, rate / periodsPerYear) };
  }

  private refuseGaps(): void {
    const { dates, assets, cells } = this.history;
    const gap = gapsIn(cells, this.rows[0], cells.rows).reduce((a, b) => Math.min(a, b), Infinity);
    if (gap === Infinity) return;
    const [ticker, date] = [assets[gap % cells.columns], dates[Math.floor(gap / cells.columns)]];
    refuse(
      'data',
      `"${ticker}" has no value on ${date}. Choose other assets or dates, or "missing": "drop_assets" or "drop_dates"`,
    );
  }

  private rebalanceOn(date: string, manager: Manager): Decision {
    try {
      const mandate = this.withHoldings(manager.mandateOf(this.next));
      const decision = manager.decide(mandate, date, this.rebalances.length === this.rows.length - 1);
      this.rebalances.push({ date, ...this.carryOut(decision, mandate) });
      return decision;
    } catch (error) {
      throw error instanceof InputError
        ? new InputError(`at the rebalance of ${date}: ${error.message}`)
        : error;
    }
  }

  private columnsOf({ market }: Mandate): number[] {
    return market.universe.assets.map((ticker) => this.columnOf.get(ticker) as number);
  }

  private byColumn(mandate: Mandate, values: number[]): number[] {
    const spread = filled(this.columnOf.size, 0);
    this.columnsOf(mandate).forEach((column, i) => (spread[column] = values[i]));
    return spread;
  }

  private withHoldings(mandate: Mandate): Mandate {
    const { ledger } = this;
    if (this.rebalances.length === 0) {
      if (
        this.portfolio.data.expectedReturns !== undefined ||
        this.portfolio.data.blackLitterman?.views.length
      ) {
        this.notes.push(
          'The stated returns or views were used at every rebalance, although they may rest on later knowledge.',
        );
      }
      ledger.weights = this.byColumn(mandate, mandate.holdings);
      this.notes.push(...mandate.notes);
    }
    const holdings = this.columnsOf(mandate).map((column) => ledger.weights[column]);
    requireStillQuoted(holdings, mandate.market);
    // A limit on turnover would never let a portfolio of cash start.
    return { ...mandate, holdings, turnover: holdings.some(Boolean) ? mandate.turnover : undefined };
  }

  private carryOut({ status, weights, reason }: Decision, mandate: Mandate): Omit<Rebalance, 'date'> {
    const { ledger, carry, tradeCosts } = this;
    const { universe, cashReturn, periodsPerYear } = mandate.market;
    Object.assign(carry, {
      cashReturn: cashReturn / periodsPerYear,
      marginCost: mandate.marginCost / periodsPerYear,
    });
    this.columnsOf(mandate).forEach((column, i) => {
      tradeCosts[column] = (trade) => tradeCost(mandate, i, trade);
      carry.borrowCosts[column] = mandate.borrowCosts[i] / periodsPerYear;
    });
    if (mandate.benchmark) this.benchmark?.trade(this.byColumn(mandate, mandate.benchmark), 0);

    const [before, { assets }] = [ledger.weights, this.history];
    const after = weights ? this.byColumn(mandate, weights) : before;
    let [turnover, cost] = [0, 0];
    after.forEach((weight, column) => {
      if (weight === before[column]) return;
      turnover += Math.abs(weight - before[column]);
      cost += tradeCosts[column](weight - before[column]);
    });
    ledger.trade(after, cost);
    const sold = universe.dropped.filter((ticker) => before[this.columnOf.get(ticker) as number] !== 0);
    const note = weights
      ? sold.length > 0 && `Sold at the last known price, for a gap in the data: ${listed(sold)}.`
      : `The holdings were kept: ${reason}.`;
    const entries = assets.map((ticker, column) => [ticker, after[column]] as const);
    const shown = Object.fromEntries(
      entries.filter(([ticker, weight]) => weight !== 0 || universe.has(ticker)),
    );
    return { status, weights: shown, turnover, cost, ...(note && { note }) };
  }
}
