import type { DenseMatrix } from '@coneyard/models';
import { filled, rowsOf } from '../common/dense.js';
import type { ScenarioRisk } from '../mandate/risk.js';
import { meanReturns } from '../market/estimators.js';
import { term, terms, type Affine, type Formulation } from './formulation.js';

/** The root mean square of the return of equal weights, but no less than if assets were uncorrelated. */
export function typicalLoss({ rows, columns, values }: DenseMatrix): number {
  let total = 0;
  for (let k = 0; k < values.length;) {
    let sum = 0;
    let squares = 0;
    for (const end = k + columns; k < end; k++) {
      sum += values[k];
      squares += values[k] * values[k];
    }
    total += Math.max(sum * sum, squares);
  }
  return Math.sqrt(total / rows) / columns || 1;
}

/** States the measures of a portfolio's returns r in each of T scenarios, in multiples of `unit`. */
export class ScenarioTerms {
  private readonly returns: Affine[];
  private readonly mean: number[];

  constructor(
    private readonly formulation: Formulation,
    private readonly risk: ScenarioRisk,
    private readonly unit: number,
  ) {
    this.returns = rowsOf(risk.scenarios).map((row) => [terms(0, row, 1 / unit)]);
    this.mean = filled(this.returns.length, 1 / this.returns.length);
  }

  /** An upper bound on any measure that is not a norm. */
  bound(): Affine {
    switch (this.risk.type) {
      case 'mad':
        // Deviations above the mean add up to as much as those below it.
        return [terms(this.shortfalls(), this.mean, 2)];
      case 'max_drawdown':
        return this.worst(this.drawdowns());
      case 'cdar':
        return this.tail(this.drawdowns());
      case 'evar':
        return this.entropic();
      case 'rlvar':
        return this.relativistic();
      default:
        return this.tail(this.returns);
    }
  }

  /** The first of T variables, each at least 0 and at least the amount by which r misses its threshold. */
  shortfalls(): number {
    const { scenarios, threshold } = this.risk;
    const levels = threshold === undefined ? meanReturns(scenarios) : filled(scenarios.columns, threshold);
    const level = this.formulation.addVariables(['return threshold']);
    this.formulation.constrain('return threshold', [terms(0, levels, 1 / this.unit), term(level, -1)], 0, 0);
    return this.covering('shortfall', this.risk.type === 'mad' ? 0 : null, (s) => [
      ...this.returns[s],
      term(level, -1),
    ]);
  }

  private names(what: string): string[] {
    return this.returns.map((_, s) => `${what} in scenario ${s}`);
  }

  /** Adds a variable v for each scenario with v + gain >= 0, and returns the first. */
  private covering(what: string, lower: 0 | null, gain: (s: number, first: number) => Affine): number {
    const names = this.names(what);
    const first = this.formulation.addVariables(names, lower);
    names.forEach((name, s) => this.formulation.constrain(name, [...gain(s, first), term(first + s)], 0));
    return first;
  }

  /** Minus the drawdowns d of the summed returns: d_s >= 0 and d_s >= d_(s-1) - r_s. */
  private drawdowns(): Affine[] {
    const first = this.covering('drawdown', 0, (s, d) => [
      ...this.returns[s],
      ...(s > 0 ? [term(d + s - 1, -1)] : []),
    ]);
    return this.returns.map((_, s) => [term(first + s, -1)]);
  }

  private worst(gains: Affine[]): Affine {
    const worst = term(this.formulation.addVariables(['largest drawdown']));
    this.names('largest drawdown').forEach((name, s) =>
      this.formulation.constrain(name, [worst, ...gains[s]], 0),
    );
    return [worst];
  }

  /** The least, over thresholds v, of v + mean(max(loss - v, 0)^p)^(1/p) / (1 - confidence). */
  private tail(gains: Affine[]): Affine {
    const { formulation, mean } = this;
    const { order, confidence } = this.risk;
    const threshold = term(formulation.addVariables(['loss threshold']));
    // Under a norm, excess >= 0 follows: where the loss is below the threshold, 0 is the cheapest choice.
    const excess = this.covering('excess loss', order === 1 ? 0 : null, (s) => [...gains[s], threshold]);
    if (order === 1) return [threshold, terms(excess, mean, 1 / (1 - confidence))];

    // share^(1/p) norm^(1-1/p) >= |excess| and mean(share) = norm give norm^p >= mean(|excess|^p).
    const names = this.names('share of the tail');
    const norm = formulation.addVariables(['norm of excess losses']);
    const share = formulation.addVariables(names);
    formulation.constrain('norm of excess losses', [terms(share, mean), term(norm, -1)], 0, 0);
    names.forEach((name, s) => {
      const entries = [[term(share + s)], [term(norm)], [term(excess + s)]];
      formulation.addCone({ type: 'power', alpha: [1, order - 1], name }, entries);
    });
    return [threshold, term(norm, 1 / (1 - confidence))];
  }

  /** The least v - z log(1 - confidence) with mean(z exp((loss - v) / z)) <= z. */
  private entropic(): Affine {
    const { formulation } = this;
    const v = formulation.addVariables(['loss threshold', 'scale of the tail']);
    const z = v + 1;
    const excess = this.covering('excess loss', null, (s) => [...this.returns[s], term(v)]);
    const names = this.names('share of the tail');
    const share = formulation.addVariables(names);
    formulation.constrain('scale of the tail', [term(z), terms(share, this.mean, -1)], 0);
    names.forEach((name, s) => {
      formulation.addCone({ type: 'exponential', name }, [[term(share + s)], [term(z)], [term(excess + s)]]);
    });
    return [term(v), term(z, -Math.log(1 - this.risk.confidence))];
  }

  /**
   * The most that sum(q loss) can be over probabilities q with sum(q log_k q) <= log_k(1 / ((1 - confidence) T)),
   * where q log_k q = (q^(1+k) - q^(1-k)) / 2k. Its dual splits each loss - v into e - f, and takes the conjugate of
   * each of the two powers with a power cone. They are stated for p = Tq, so that their entries are alike in size.
   */
  private relativistic(): Affine {
    const { formulation, mean } = this;
    const { kappa: k, confidence } = this.risk;
    const T = mean.length;
    const v = formulation.addVariables(['loss threshold', 'scale of the tail']);
    const z = v + 1;
    const f = formulation.addVariables(this.names('slack'));
    const e = this.covering('excess loss', null, (s) => [...this.returns[s], term(v), term(f + s, -1)]);
    const [upperNames, lowerNames] = [
      this.names('upper share of the tail'),
      this.names('lower share of the tail'),
    ];
    const [upper, lower] = [formulation.addVariables(upperNames), formulation.addVariables(lowerNames)];
    // With the constraint times T^-k, the powers are (a p^(1+k) - p^(1-k)) / 2k.
    const a = T ** (-2 * k);
    upperNames.forEach((name, s) => {
      formulation.addCone({ type: 'power', alpha: [1, k], name }, [
        [term(z, (a * (1 + k)) / (2 * k))],
        [term(upper + s, (1 + k) / k)],
        [term(e + s)],
      ]);
      formulation.addCone({ type: 'power', alpha: [1 - k, k], name: lowerNames[s] }, [
        [term(f + s, 1 / (1 - k))],
        [term(lower + s, 1 / k)],
        [term(z, 1 / (2 * k))],
      ]);
    });
    const radius = (a * (1 - confidence) ** -k - (1 - confidence) ** k) / (2 * k);
    return [term(v), term(z, radius), terms(upper, mean), terms(lower, mean)];
  }
}
