import {
  namesDataset,
  type DatasetReference,
  type DenseMatrix,
  type FactorModel,
  type History,
  type PlannedPortfolio,
  type PortfolioData,
} from '@coneyard/models';
import { matrixOf, rowCountOf, transpose, type GivenMatrix } from '../common/dense.js';
import { refuse, requirePositive } from '../common/refuse.js';
import { rememberLast } from '../common/remember-last.js';
import { blackLitterman } from './black-litterman.js';
import { Covariance } from './covariance.js';
import { asFactorModel, asFullMatrix, estimateOf, isCheaperAsFactors, meanReturns } from './estimators.js';
import { checkedCovariance } from './stated-covariance.js';
import { Universe } from './universe.js';
import { dateOf, Windows, type Window } from './window.js';

/** A portfolio's `data`, checked and in numbers. Estimates are made on first use, since a check needs none. */
export interface Market {
  universe: Universe;
  expectedReturns(): number[];
  /** In the form that is cheapest to solve with. */
  covariance(): Covariance;
  /** The same, in whichever form is at hand. */
  anyCovariance(): Covariance;
  /** Equally likely returns, a row per period. */
  scenarios?: DenseMatrix;
  periodsPerYear: number;
  cashReturn: number;
  /** With a dataset. */
  source?: { history: History; window: Window };
  notes: string[];
}

const SOURCES = ['dataset', 'returns', 'covariance', 'factors'] as const;
const WINDOW_FIELDS = ['version', 'lookback', 'asOf', 'missing'] as const;
const ESTIMATION_FIELDS = ['estimator', 'halfLife', 'periodsPerYear'] as const;
/** Version 0.1 chose the form by this ratio, and the solutions that it stored fit only the form it chose. */
const FIRST_ASSETS_PER_PERIOD = 3;

/** Checks that `data` has one source, and no field that belongs to another. */
export function checkSource(data: PortfolioData<unknown>): void {
  const given = SOURCES.filter((source) => data[source] !== undefined);
  if (given.length !== 1) {
    const found = given.length > 0 ? `, but has ${given.join(' and ')}` : '';
    refuse('data', `needs exactly one of ${SOURCES.join(', ')}${found}`);
  }
  const refuseAny = (fields: readonly (keyof PortfolioData)[], reason: string): void => {
    for (const field of fields) if (data[field] !== undefined) refuse(`data.${field}`, reason);
  };
  if (!data.dataset) refuseAny(WINDOW_FIELDS, 'applies only to a dataset');
  if (!data.dataset && !data.returns) {
    refuseAny(ESTIMATION_FIELDS, 'applies only to a dataset or to returns');
    if (data.expectedReturns === undefined && !data.blackLitterman) {
      refuse('data.expectedReturns', `is required with ${given[0]}`);
    }
  }
  if (data.estimator !== 'ewma') refuseAny(['halfLife'], 'applies only to the estimator ewma');
  else if (data.halfLife === undefined) refuse('data.halfLife', 'is required with the estimator ewma');
}

export function returnsMatrix(returns: GivenMatrix, size: number): DenseMatrix {
  if (rowCountOf(returns) < 2) refuse('data.returns', 'needs at least 2 periods');
  return matrixOf(returns, rowCountOf(returns), size, 'data.returns');
}

/** Planning has put numbers in the place of every reference. */
function inline(given: FactorModel['exposures'] | DatasetReference, field: string): number[][] {
  if (namesDataset(given) || namesDataset(given[0])) refuse(field, 'its dataset has not been supplied');
  return given as number[][];
}

interface StatedCovariance {
  covariance: Covariance;
  notes: string[];
}

function givenCovariance(
  given: PortfolioData['covariance'] = [],
  size: number,
  checked?: DenseMatrix,
  isDefinite?: boolean,
): StatedCovariance {
  const field = 'data.covariance';
  const { notes, ...parts } = checked
    ? { core: checked, isKnownConvex: isDefinite, notes: [] }
    : checkedCovariance(inline(given, field), size, field);
  return { covariance: new Covariance(size, parts), notes };
}

function factorCovariance(model: FactorModel, universe: Universe): StatedCovariance {
  const size = universe.assets.length;
  const exposures = inline(model.exposures, 'data.factors.exposures');
  const factors = exposures[0]?.length ?? 0;
  const loadings = transpose(matrixOf(exposures, size, factors, 'data.factors.exposures'));
  const specific = universe.spreadNonnegative(model.specificVariance, 'data.factors.specificVariance');
  const field = 'data.factors.covariance';
  const { notes, ...core } = model.covariance
    ? checkedCovariance(inline(model.covariance, field), factors, field)
    : { notes: [] };
  return { covariance: new Covariance(size, { loadings, specific, ...core }), notes };
}

/** Reads the `data` of one portfolio after another, and redoes only the work whose inputs have changed. */
export class MarketReader {
  private readonly windows = rememberLast((history: History) => new Windows(history));
  private readonly window = rememberLast((history: History, ...span: Parameters<Windows['of']>) =>
    this.windows(history).of(...span),
  );
  private readonly universe = rememberLast(
    (assets: string[], excluded?: string[], dropped?: string[]) => new Universe(assets, excluded, dropped),
  );
  private readonly returns = rememberLast(returnsMatrix);
  private readonly given = rememberLast(givenCovariance);
  private readonly factored = rememberLast(factorCovariance);
  private readonly estimated = rememberLast(estimateOf);
  private readonly asFactorModel = rememberLast(asFactorModel);
  private readonly asFullMatrix = rememberLast(asFullMatrix);
  private readonly means = rememberLast(meanReturns);
  private readonly scaledMeans = rememberLast((means: number[], scale: number) =>
    means.map((mean) => mean * scale),
  );
  private readonly market = rememberLast(this.marketOf.bind(this));

  read({ data, attachments, benchmark }: PlannedPortfolio): Market {
    return this.market(data, attachments, data.blackLitterman && benchmark);
  }

  private marketOf(
    data: PortfolioData,
    attachments: PlannedPortfolio['attachments'],
    benchmark: PlannedPortfolio['benchmark'],
  ): Market {
    checkSource(data);
    const { periodsPerYear = 1, cashReturn = 0, halfLife } = data;
    requirePositive(periodsPerYear, 'data.periodsPerYear');
    requirePositive(halfLife, 'data.halfLife');
    const history = attachments?.history;
    if (data.dataset && !history) refuse('data.dataset', `"${data.dataset}" has not been supplied`);
    const window = history && this.window(history, data.lookback, dateOf(data.asOf), data.missing);
    const assets = window?.assets ?? data.assets ?? refuse('data.assets', 'is required, to name the assets');
    const universe = this.universe(
      assets,
      data.excludedAssets,
      window?.dropped.length ? window.dropped : undefined,
    );
    const scenarios =
      window?.returns ?? attachments?.returns ?? (data.returns && this.returns(data.returns, assets.length));
    const stated =
      data.expectedReturns === undefined
        ? undefined
        : universe.spread(data.expectedReturns, 'data.expectedReturns');

    const risk = scenarios
      ? this.estimate(scenarios, data, attachments !== undefined)
      : this.stated(data, universe, attachments);
    const market: Market = {
      universe,
      expectedReturns: () =>
        stated ?? (scenarios ? this.scaledMeans(this.means(scenarios, halfLife), periodsPerYear) : []),
      ...risk,
      scenarios,
      periodsPerYear,
      cashReturn,
      source: history && window && { history, window },
    };
    if (!data.blackLitterman) return market;
    const posterior = rememberLast(blackLitterman(data.blackLitterman, universe, stated, benchmark));
    const covariance = () => posterior(risk.covariance()).covariance;
    const expectedReturns = () => posterior(risk.covariance()).expectedReturns;
    return { ...market, expectedReturns, covariance, anyCovariance: covariance };
  }

  private stated(data: PortfolioData, universe: Universe, attached: PlannedPortfolio['attachments']) {
    const { covariance, notes } = data.factors
      ? this.factored(data.factors, universe)
      : this.given(
          data.covariance,
          universe.assets.length,
          attached?.covariance,
          attached?.isCovarianceDefinite,
        );
    return { covariance: () => covariance, anyCovariance: () => covariance, notes };
  }

  private estimate(returns: DenseMatrix, data: PortfolioData, predictsCost: boolean) {
    const { rows: periods, columns: size } = returns;
    const asFactors = predictsCost
      ? isCheaperAsFactors(size, periods)
      : size >= FIRST_ASSETS_PER_PERIOD * periods;
    const { estimator, halfLife, periodsPerYear = 1 } = data;
    const estimate = () =>
      this.estimated(returns, estimator, halfLife, periodsPerYear, this.means(returns, halfLife));
    const factors = () => this.asFactorModel(estimate());
    let chosen: Covariance | undefined;
    return {
      covariance: () => (chosen ??= asFactors ? factors() : this.asFullMatrix(estimate())),
      anyCovariance: () => chosen ?? factors(),
      notes: [],
    };
  }
}
