import type { Problem, SparseMatrix } from '@coneyard/models';
import { largestMagnitude } from './dense.js';
import { Formulation, scaled, term, type Affine } from './formulation.js';
import type { Mandate } from './mandate.js';
import { Positions } from './positions.js';
import { rememberLast } from './remember-last.js';
import { addExposures, tailRiskBound, typicalLoss, varianceMatrix, volatilityEntries } from './risk-terms.js';

interface RiskTerm {
  affine: Affine;
  quadratic?: SparseMatrix;
}

/**
 * States mandates as conic problems. Rows about return and risk are divided by a typical size, so that daily
 * figures are met as accurately as yearly ones. The objective keeps the user's units wherever it has a meaning.
 */
export class Formulator {
  private readonly varianceMatrix = rememberLast(varianceMatrix);
  private readonly typicalLoss = rememberLast(typicalLoss);

  problemOf(mandate: Mandate): Problem {
    const { objective } = mandate;
    switch (objective.type) {
      case 'min_risk':
        return this.minRisk(mandate, objective.targetReturn);
      case 'max_return':
        return this.maxReturn(mandate, objective.riskLimit);
      case 'utility':
        return this.utility(mandate, objective.riskAversion);
      case 'max_sharpe':
        return this.maxSharpe(mandate, objective.riskFreeRate ?? 0);
      case 'risk_parity':
        return this.riskParity(mandate);
    }
  }

  private minRisk(mandate: Mandate, targetReturn?: number): Problem {
    const positions = new Positions(mandate);
    const { formulation } = positions;
    const risk = this.riskOrVariance(formulation, mandate, 1);
    positions.addLimits();
    if (targetReturn !== undefined) {
      const unit = largestMagnitude(mandate.market.expectedReturns) || 1;
      formulation.constrain('targetReturn', scaled(positions.netReturn(), 1 / unit), targetReturn / unit);
    }
    return formulation.toProblem('minimize', risk.affine, risk.quadratic);
  }

  private maxReturn(mandate: Mandate, riskLimit: number): Problem {
    const positions = new Positions(mandate);
    const { formulation } = positions;
    const unit = this.typicalRisk(mandate);
    if (mandate.tail) {
      formulation.constrain(
        'riskLimit',
        tailRiskBound(formulation, mandate.tail, unit),
        null,
        riskLimit / unit,
      );
    } else {
      const volatility = mandate.riskMeasure === 'variance' ? Math.sqrt(riskLimit) : riskLimit;
      const entries = volatilityEntries(formulation, mandate.market.covariance());
      formulation.addCone({ type: 'quadratic', name: 'riskLimit' }, [[volatility / unit], ...entries]);
    }
    positions.addLimits();
    return formulation.toProblem('maximize', positions.netReturn());
  }

  private utility(mandate: Mandate, riskAversion: number): Problem {
    const positions = new Positions(mandate);
    const { formulation } = positions;
    let risk: RiskTerm = { affine: [] };
    if (riskAversion > 0 && mandate.riskMeasure === 'volatility') {
      const covariance = mandate.market.covariance();
      const entries = volatilityEntries(formulation, covariance);
      const bound = formulation.addVariables(['volatility']);
      formulation.addCone({ type: 'quadratic', name: 'volatility' }, [[term(bound)], ...entries]);
      risk = { affine: [term(bound, -riskAversion * covariance.typicalVolatility)] };
    } else if (riskAversion > 0) risk = this.riskOrVariance(formulation, mandate, -riskAversion);
    positions.addLimits();
    return formulation.toProblem('maximize', [...positions.netReturn(), ...risk.affine], risk.quadratic);
  }

  /** A ratio does not change with the scale of the weights, so fix the excess return and minimise the risk. */
  private maxSharpe(mandate: Mandate, riskFreeRate: number): Problem {
    const positions = new Positions(mandate, true);
    const { formulation } = positions;
    const risk = this.normalisedRisk(formulation, mandate);
    positions.addLimits();
    const unit = largestMagnitude(mandate.market.expectedReturns.map((mean) => mean - riskFreeRate)) || 1;
    const excess = [...positions.netReturn(), positions.constant(-riskFreeRate * mandate.budget)];
    formulation.constrain('return above riskFreeRate', scaled(excess, 1 / unit), 1);
    return formulation.toProblem('minimize', risk.affine, risk.quadratic);
  }

  /** At the least risk for a given geometric mean of w, weighted by b, w_i d(risk)/dw_i is proportional to b_i. */
  private riskParity(mandate: Mandate): Problem {
    const { assets } = mandate.market.universe;
    const formulation = new Formulation();
    formulation.addVariables(assets);
    const risk = this.normalisedRisk(formulation, mandate);
    formulation.addCone({ type: 'power', alpha: mandate.riskBudgets, name: 'riskBudgets' }, [
      ...assets.map((_, i) => [term(i, assets.length)]),
      [1],
    ]);
    return formulation.toProblem('minimize', risk.affine, risk.quadratic);
  }

  private typicalRisk({ tail, market }: Mandate): number {
    return tail ? this.typicalLoss(tail.scenarios) : market.covariance().typicalVolatility;
  }

  private normalisedRisk(formulation: Formulation, mandate: Mandate): RiskTerm {
    return this.riskOrVariance(formulation, mandate, this.typicalRisk(mandate) ** (mandate.tail ? -1 : -2));
  }

  /** `multiple` times the risk. Variance stands in for volatility: it has the same minimiser and needs no cone. */
  private riskOrVariance(formulation: Formulation, mandate: Mandate, multiple: number): RiskTerm {
    if (mandate.tail) {
      const unit = this.typicalRisk(mandate);
      return { affine: scaled(tailRiskBound(formulation, mandate.tail, unit), multiple * unit) };
    }
    const covariance = mandate.market.covariance();
    addExposures(formulation, covariance);
    return { affine: [], quadratic: this.varianceMatrix(covariance, multiple) };
  }
}
