import type { DenseMatrix, PortfolioData, SparseMatrix } from '@coneyard/models';
import { filled } from '../common/dense.js';
import type { Mandate } from '../mandate/mandate.js';
import { Covariance } from '../market/covariance.js';
import { isCheaperAsFactors } from '../market/estimators.js';
import type { Formulation } from './formulation.js';
import { Formulator } from './objectives.js';

/** Has the shape of a covariance and none of its numbers. It counts the entries that its rows would have had. */
class Outline extends Covariance {
  entries = 0;

  /** Dense, unless it has a number of factors. */
  constructor(
    size: number,
    private readonly factors: number | undefined,
    private readonly rank: number,
    hasSpecific: boolean,
  ) {
    super(size, factors ? { loadings: emptyRows(factors), specific: filled(size, Number(hasSpecific)) } : {});
  }

  override get typicalVolatility(): number {
    return 1;
  }

  /** Asked for once by each cone. */
  override get coreRoot(): DenseMatrix | undefined {
    const { size, factors, rank } = this;
    this.entries += factors ? factors * size : rank * size - (rank * (rank - 1)) / 2;
    return factors ? undefined : emptyRows(rank);
  }

  override quadraticForm(multiple: number, first: number): SparseMatrix {
    const { size, factors } = this;
    this.entries += factors ? factors * size : (size * (size + 1)) / 2;
    return super.quadraticForm(multiple, first);
  }
}

function emptyRows(rows: number): DenseMatrix {
  return { rows, columns: 0, values: new Float64Array(0) };
}

function outlineOf({ market }: Mandate, data: PortfolioData): Outline | undefined {
  const size = market.universe.assets.length;
  const isUpdated = data.blackLitterman !== undefined && data.blackLitterman.updateCovariance !== false;
  if (data.factors && !isUpdated) return undefined;
  const periods = market.scenarios?.rows;
  const isShrunk = data.estimator === 'ledoit_wolf';
  const factors = periods && !isUpdated && isCheaperAsFactors(size, periods) ? periods : undefined;
  return new Outline(size, factors, periods && !isShrunk ? Math.min(size, periods - 1) : size, isShrunk);
}

/** The size of a mandate's problem, found without estimating or filling in a matrix. Zeros in the data count as entries. */
export function sizeOf(mandate: Mandate, data: PortfolioData): Formulation['size'] {
  const outline = outlineOf(mandate, data);
  const market = {
    ...mandate.market,
    expectedReturns: () => filled(mandate.holdings.length, 1),
    ...(outline && { covariance: () => outline }),
  };
  const { formulation, quadratic } = new Formulator().statementOf({ ...mandate, market });
  const { nonzeros, ...counts } = formulation.size;
  return { ...counts, nonzeros: nonzeros + (quadratic?.values.length ?? 0) + (outline?.entries ?? 0) };
}
