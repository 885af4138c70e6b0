import type { PortfolioObjective, Problem } from '@coneyard/models';
import { dot, largestMagnitude } from '../common/dense.js';
import type { Mandate } from '../mandate/mandate.js';
import { Formulation, scaled, term } from './formulation.js';
import { Positions } from './positions.js';
import { RiskTerms, type RiskTerm } from './risk-terms.js';

/** A mandate as a conic problem, whose first variables are the weights or a multiple of them. */
export interface Model {
  problem: Problem;
  cashVariable?: number;
}

interface Goal extends RiskTerm {
  sense: Problem['objective']['sense'];
}

/** The return that `max_sharpe` measures from. */
export function hurdleOf({ objective, risk, market, benchmark = [], budget }: Mandate): number {
  if (objective.type !== 'max_sharpe') return 0;
  if (risk.type === 'tracking_error') return dot(market.expectedReturns(), benchmark);
  return (objective.riskFreeRate ?? 0) * budget;
}

/**
 * States mandates as conic problems. Rows about return and risk are divided by a typical size, so that daily
 * figures are met as accurately as yearly ones. The objective keeps the user's units wherever it has a meaning.
 */
export class Formulator {
  private readonly risk = new RiskTerms();

  modelOf(mandate: Mandate): Model {
    const { formulation, sense, affine, quadratic, cashVariable } = this.statementOf(mandate);
    return { problem: formulation.toProblem(sense, affine, quadratic), cashVariable };
  }

  /** The model before its matrices are filled in. */
  statementOf(mandate: Mandate): Goal & Pick<Positions, 'formulation' | 'cashVariable'> {
    const { objective } = mandate;
    if (objective.type === 'risk_parity') return this.riskParity(mandate);
    const positions = new Positions(mandate, objective.type === 'max_sharpe');
    const goal = this.goalOf(positions, objective);
    return { ...goal, formulation: positions.formulation, cashVariable: positions.cashVariable };
  }

  private goalOf(
    positions: Positions,
    objective: Exclude<PortfolioObjective, { type: 'risk_parity' }>,
  ): Goal {
    switch (objective.type) {
      case 'min_risk':
        return this.minRisk(positions, objective.targetReturn);
      case 'max_return':
        return this.maxReturn(positions, objective.riskLimit);
      case 'utility':
        return this.utility(positions, objective.riskAversion);
      case 'max_sharpe':
        return this.maxSharpe(positions);
    }
  }

  private minRisk(positions: Positions, targetReturn?: number): Goal {
    const { formulation, mandate } = positions;
    const risk = this.risk.orSquared(positions, 1);
    positions.addLimits();
    if (targetReturn !== undefined) {
      const unit = largestMagnitude(mandate.market.expectedReturns()) || 1;
      formulation.constrain('targetReturn', scaled(positions.netReturn(), 1 / unit), targetReturn / unit);
    }
    return { sense: 'minimize', ...risk };
  }

  private maxReturn(positions: Positions, riskLimit: number): Goal {
    this.risk.limit(positions, riskLimit);
    positions.addLimits();
    return { sense: 'maximize', affine: positions.netReturn() };
  }

  private utility(positions: Positions, riskAversion: number): Goal {
    const risk = riskAversion > 0 ? this.risk.exactly(positions, -riskAversion) : { affine: [] };
    positions.addLimits();
    return { sense: 'maximize', ...risk, affine: [...positions.netReturn(), ...risk.affine] };
  }

  /** A ratio does not change with the scale of the weights, so fix the excess return and minimise the risk. */
  private maxSharpe(positions: Positions): Goal {
    const { formulation, mandate } = positions;
    const risk = this.risk.normalised(positions);
    positions.addLimits();
    const hurdle = hurdleOf(mandate);
    const unit =
      largestMagnitude(mandate.market.expectedReturns().map((mean) => mean - hurdle / mandate.budget)) || 1;
    const excess = [...positions.netReturn(), positions.constant(-hurdle)];
    formulation.constrain('return above riskFreeRate', scaled(excess, 1 / unit), 1);
    return { sense: 'minimize', ...risk };
  }

  /** At the least risk for a given geometric mean of w, weighted by b, w_i d(risk)/dw_i is proportional to b_i. */
  private riskParity(mandate: Mandate): Goal & { formulation: Formulation } {
    const { assets } = mandate.market.universe;
    const formulation = new Formulation();
    formulation.addVariables(assets);
    const risk = this.risk.normalised({ mandate, formulation, activeWeights: () => 0 });
    formulation.addCone({ type: 'power', alpha: mandate.riskBudgets, name: 'riskBudgets' }, [
      ...assets.map((_, i) => [term(i, assets.length)]),
      [1],
    ]);
    return { sense: 'minimize', ...risk, formulation };
  }
}
