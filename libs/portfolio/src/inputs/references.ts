import {
  didYouMean,
  namesDataset,
  quote,
  type ColumnReference,
  type DatasetReference,
  type FactorModel,
  type GroupLimit,
  type NumberColumn,
  type Portfolio,
  type Real,
} from '@coneyard/models';
import { refuse } from '../common/refuse.js';
import { listed } from '../common/words.js';
import { EVERY_OTHER_ASSET } from '../market/universe.js';
import { isCash, type Datasets, type Values } from './values.js';

/** An asset that these do not name has none, or no limit. Any other column needs a value for every asset. */
const OPTIONAL_FIELDS =
  /^(holdings|benchmark|lotSize|limits\.(min|max)\w+|data\.blackLitterman\.marketWeights)$/;
/** A ticker here that is not among the assets cannot just be ignored. */
const POSITION_FIELDS = ['holdings', 'benchmark'];

/** Puts numbers and tickers in the place of a portfolio's references to datasets of kind `values`. */
export class References {
  readonly notes: string[] = [];
  private readonly known: Set<string>;

  /** `needed` are those of the assets that are not left out for missing data. */
  constructor(
    private readonly datasets: Datasets,
    private readonly assets: string[],
    private readonly needed = assets,
  ) {
    this.known = new Set(assets);
  }

  resolve({ data, limits, ...rest }: Portfolio<Real>): Portfolio<Real> {
    const { covariance, factors } = data;
    const groups = limits?.groups?.flatMap((group, k) => this.groups(group, `limits.groups[${k}]`));
    const portfolio = this.columnsIn(
      {
        ...rest,
        data: {
          ...data,
          ...(namesDataset(covariance) && {
            covariance: this.square(covariance, this.assets, 'data.covariance'),
          }),
          ...(factors && { factors: this.factorModel(factors) }),
        },
        ...(limits && { limits: { ...limits, ...(groups && { groups }) } }),
      },
      '',
    );
    return namesDataset(rest.holdings) ? this.withCashApart(portfolio) : portfolio;
  }

  private values(reference: DatasetReference, field: string): Values {
    return this.datasets.values(reference, `portfolio.${field}`);
  }

  private columnsIn<Node>(node: Node, field: string): Node {
    if (typeof node !== 'object' || node === null) return node;
    if (Array.isArray(node)) {
      if (typeof node[0] !== 'object' || Array.isArray(node[0])) return node;
      return node.map((child, k) => this.columnsIn(child, `${field}[${k}]`)) as Node;
    }
    if (namesDataset(node) && 'column' in node) return this.byTicker(node as NumberColumn, field) as Node;
    const entries = Object.entries(node).map(([key, child]) => [
      key,
      this.columnsIn(child, field ? `${field}.${key}` : key),
    ]);
    return Object.fromEntries(entries);
  }

  private byTicker(reference: NumberColumn, field: string): Record<string, number> {
    const values = this.values(reference, field);
    const numbers = values.numbers(reference.column);
    const rest = numbers.get(EVERY_OTHER_ASSET) ?? reference.default;
    const lacking = rest === undefined ? this.needed.filter((ticker) => !numbers.has(ticker)) : [];
    if (lacking.length > 0 && !OPTIONAL_FIELDS.test(field)) {
      const tickers = listed(lacking.map(quote));
      values.refuse(
        `has no ${quote(reference.column)} for ${tickers}; add what is missing, or give a "default"`,
      );
    }
    const isPosition = POSITION_FIELDS.includes(field);
    const kept = [...numbers].filter(
      ([ticker, value]) => this.known.has(ticker) || (isPosition && value !== 0),
    );
    if (kept.length === 0 && !isPosition) {
      this.notes.push(
        `${field}: the dataset ${quote(values.name)} has a ${quote(reference.column)} for none of the assets.`,
      );
    }
    return Object.fromEntries(rest === undefined ? kept : [...kept, [EVERY_OTHER_ASSET, rest]]);
  }

  /** With weights, cash is what they leave, so its row says nothing new. */
  private withCashApart(portfolio: Portfolio<Real>): Portfolio<Real> {
    const entries = Object.entries(portfolio.holdings as Record<string, number>);
    const row = entries.find(([name]) => isCash(name, this.known));
    if (!row) return portfolio;
    if (portfolio.cash !== undefined)
      refuse('cash', `is also given by the row ${quote(row[0])} of the holdings`);
    const holdings = Object.fromEntries(entries.filter((entry) => entry !== row));
    return {
      ...portfolio,
      holdings,
      ...((portfolio.holdingsUnit ?? 'weights') !== 'weights' && { cash: row[1] }),
    };
  }

  private groups({ by, assets, ...group }: GroupLimit<Real>, field: string): GroupLimit<Real>[] {
    if (by && assets) refuse(`${field}.by`, 'cannot be given together with assets');
    if (by) return this.groupsBy(by, group, `${field}.by`);
    if (!namesDataset(assets)) {
      return assets?.length === 0
        ? refuse(`${field}.assets`, 'needs at least one ticker')
        : [{ ...group, assets }];
    }
    const values = this.values(assets, `${field}.assets`);
    const cells = values.cells(assets.column);
    const isFlag =
      assets.equals === undefined && [...cells.values()].every((cell) => typeof cell === 'number');
    const wanted = String(assets.equals ?? group.name);
    const members = [...cells].filter(([, cell]) => (isFlag ? cell !== 0 : String(cell) === wanted));
    if (members.length === 0 && !isFlag) {
      const hint = didYouMean(wanted, new Set([...cells.values()].map(String)));
      values.refuse(`has no ${quote(wanted)} in the column ${quote(assets.column)}${hint}`);
    }
    if (!isFlag) this.noteUngrouped(cells, assets, `${field}.assets`);
    return [
      { ...group, assets: members.map(([ticker]) => ticker).filter((ticker) => this.known.has(ticker)) },
    ];
  }

  private groupsBy(by: ColumnReference, group: GroupLimit<Real>, field: string): GroupLimit<Real>[] {
    const cells = this.values(by, field).cells(by.column);
    this.noteUngrouped(cells, by, field);
    const members = new Map<string, string[]>();
    for (const ticker of this.assets.filter((each) => cells.has(each))) {
      const name = `${group.name} ${cells.get(ticker)}`;
      members.set(name, [...(members.get(name) ?? []), ticker]);
    }
    return [...members].map(([name, assets]) => ({ ...group, name, assets }));
  }

  private noteUngrouped(
    cells: Map<string, unknown>,
    { dataset, column }: ColumnReference,
    field: string,
  ): void {
    const lacking = this.needed.filter((ticker) => !cells.has(ticker));
    if (lacking.length === 0) return;
    this.notes.push(
      `${field}: the dataset ${quote(dataset)} has no ${quote(column)} for ${listed(lacking)}, so no such group holds them.`,
    );
  }

  private factorModel(model: FactorModel<Real>): FactorModel<Real> {
    const columns = this.exposureColumns(model);
    const field = 'data.factors.covariance';
    if (!columns) {
      return namesDataset(model.covariance)
        ? refuse(field, 'needs exposures from a dataset too, whose columns name the factors')
        : model;
    }
    const loadings = columns.map((column) => this.byTicker(column, 'data.factors.exposures'));
    const factors = columns.map(({ column }) => column);
    return {
      ...model,
      exposures: this.assets.map((ticker) =>
        loadings.map((row) => (Object.hasOwn(row, ticker) ? row[ticker] : row[EVERY_OTHER_ASSET])),
      ),
      ...(namesDataset(model.covariance) && { covariance: this.square(model.covariance, factors, field) }),
    };
  }

  /** By default, the factors are those of their covariance, or else all columns of numbers. */
  private exposureColumns({
    exposures,
    covariance,
    specificVariance,
  }: FactorModel<Real>): NumberColumn[] | undefined {
    if (!namesDataset(exposures))
      return namesDataset(exposures[0]) ? (exposures as NumberColumn[]) : undefined;
    const { dataset, version } = exposures;
    const values = this.values(exposures, 'data.factors.exposures');
    const specific =
      namesDataset(specificVariance) && specificVariance.dataset === dataset && specificVariance.column;
    let { columns } = exposures;
    if (!columns && namesDataset(covariance))
      columns = this.values(covariance, 'data.factors.covariance').table.assets;
    if (!columns) {
      columns = values.numberColumns.filter((column) => column !== specific);
      if (columns.length === 0) values.refuse('has no column of exposures');
      this.notes.push(`The factors are the columns ${listed(columns)} of the dataset ${quote(dataset)}.`);
    }
    return columns.map((column) => ({ dataset, version, column }));
  }

  /** The rows and columns of these names, in this order. */
  private square(reference: DatasetReference, names: string[], field: string): number[][] {
    const values = this.values(reference, field);
    const { assets, columns, values: cells } = values.table;
    const placesIn = (list: string[], what: string): number[] => {
      const places = new Map(list.map((name, place) => [name, place]));
      return names.map(
        (name) => places.get(name) ?? values.refuse(`has no ${what} ${quote(name)}${didYouMean(name, list)}`),
      );
    };
    const across = placesIn(columns, 'column');
    return placesIn(assets, 'row').map((i) =>
      across.map((j) =>
        cells[i][j] === null
          ? values.refuse(`has no value for ${quote(assets[i])} in the column ${quote(columns[j])}`)
          : values.number(cells[i][j], assets[i], columns[j]),
      ),
    );
  }
}

/** The assets of a covariance or a factor model that comes from a dataset: its rows. */
export function assetsOfRiskModel({ data }: Portfolio<Real>, datasets: Datasets): string[] | undefined {
  const { covariance, factors } = data;
  const [reference, field] = covariance
    ? [covariance, 'covariance']
    : [Array.isArray(factors?.exposures) ? factors.exposures[0] : factors?.exposures, 'factors.exposures'];
  if (!namesDataset(reference)) return undefined;
  return datasets
    .values(reference, `portfolio.data.${field}`)
    .table.assets.filter((name) => name !== EVERY_OTHER_ASSET);
}
