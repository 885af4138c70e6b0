import type { SparseMatrix } from '@coneyard/models';
import { rememberLast } from '../common/remember-last.js';
import type { Mandate } from '../mandate/mandate.js';
import { isQuadratic, isSquared, type ScenarioRisk } from '../mandate/risk.js';
import type { Covariance } from '../market/covariance.js';
import { addExposures, volatilityEntries } from './covariance-terms.js';
import { scaled, term, type Affine, type Formulation } from './formulation.js';
import { capInPerspective, perspectiveOf, type Weights } from './perspective.js';
import { ScenarioTerms, typicalLoss } from './scenario-terms.js';

/** A part of an objective. */
export interface RiskTerm {
  affine: Affine;
  quadratic?: SparseMatrix;
}

/** States a mandate's risk as a limit or as a part of the objective. */
export class RiskTerms {
  private readonly typicalLoss = rememberLast(typicalLoss);
  private readonly varianceMatrix = rememberLast((covariance: Covariance, multiple: number, first: number) =>
    covariance.quadraticForm(2 * multiple, first),
  );

  /** `multiple` times the risk. */
  exactly(weights: Weights, multiple: number): RiskTerm {
    const { mandate, formulation } = weights;
    if (!isQuadratic(mandate.risk) || isSquared(mandate.risk)) return this.orSquared(weights, multiple);
    const entries = this.entries(weights);
    const name = mandate.risk.type;
    const bound = formulation.addVariables([name]);
    formulation.addCone({ type: 'quadratic', name }, [[term(bound)], ...entries]);
    return { affine: [term(bound, multiple * this.typical(mandate))] };
  }

  /** `multiple` times the risk. A norm's square stands in for it: that has the same minimiser and needs no cone. */
  orSquared(weights: Weights, multiple: number): RiskTerm {
    const { mandate, formulation } = weights;
    const { risk, market } = mandate;
    if (!risk.scenarios) {
      const first = risk.type === 'tracking_error' ? weights.activeWeights() : 0;
      const perspective = perspectiveOf(weights, risk.type === 'tracking_error');
      const covariance = perspective?.rest ?? market.covariance();
      addExposures(formulation, covariance, first);
      return {
        affine: scaled(perspective?.own() ?? [], multiple),
        quadratic: this.varianceMatrix(covariance, multiple, first),
      };
    }
    const [unit, scenarios] = [this.typical(mandate), this.scenarioTerms(formulation, risk)];
    if (!isQuadratic(risk)) return { affine: scaled(scenarios.bound(), multiple * unit) };
    const first = scenarios.shortfalls();
    const rows = Array.from({ length: risk.scenarios.rows }, (_, s) => first + s);
    const values = rows.map(() => (2 * multiple * unit ** 2) / (rows.length - 1));
    return { affine: [], quadratic: { rows, cols: rows, values } };
  }

  /** The risk, or a norm's square, scaled to be near 1. */
  normalised(weights: Weights): RiskTerm {
    return this.orSquared(
      weights,
      this.typical(weights.mandate) ** (isQuadratic(weights.mandate.risk) ? -2 : -1),
    );
  }

  limit(weights: Weights, most: number): void {
    const { mandate, formulation } = weights;
    const { risk } = mandate;
    const root = isSquared(risk) ? Math.sqrt(most) : most;
    if (!risk.scenarios && capInPerspective(weights, 'riskLimit', risk.type === 'tracking_error', root))
      return;
    const bound = root / this.typical(mandate);
    if (risk.scenarios && !isQuadratic(risk)) {
      formulation.constrain('riskLimit', this.scenarioTerms(formulation, risk).bound(), null, bound);
    } else formulation.addCone({ type: 'quadratic', name: 'riskLimit' }, [[bound], ...this.entries(weights)]);
  }

  /** The size to expect of the risk, or of its root if it is a square. */
  private typical({ risk, market }: Mandate): number {
    if (!risk.scenarios) return market.covariance().typicalVolatility;
    return this.typicalLoss(risk.scenarios) * (isQuadratic(risk) ? Math.sqrt(risk.periodsPerYear) : 1);
  }

  /** Their norm is the risk, or its root, over the typical one. */
  private entries(weights: Weights): Affine[] {
    const { mandate, formulation } = weights;
    const { risk, market } = mandate;
    if (!risk.scenarios) {
      const first = risk.type === 'tracking_error' ? weights.activeWeights() : 0;
      return volatilityEntries(formulation, market.covariance(), first);
    }
    const [first, periods] = [this.scenarioTerms(formulation, risk).shortfalls(), risk.scenarios.rows];
    return Array.from({ length: periods }, (_, s) => [term(first + s, 1 / Math.sqrt(periods - 1))]);
  }

  private scenarioTerms(formulation: Formulation, risk: ScenarioRisk): ScenarioTerms {
    return new ScenarioTerms(formulation, risk, this.typicalLoss(risk.scenarios));
  }
}
