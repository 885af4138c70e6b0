import {
  enforceLimit,
  InputError,
  isParameterName,
  misnamedParameter,
  quote,
  type Account,
  type AccountsReference,
  type AccountTable,
  type DenseMatrix,
  type Limits,
  type Portfolio,
} from '@coneyard/models';
import { isCash, type Datasets, type Values } from '@coneyard/portfolio';

/** A table seen with an entry, such as a ticker, for each account. */
interface Sheet {
  ids: string[];
  entries: string[];
  /** NaN for an empty cell. */
  at(account: number, entry: number): number;
}

function sheetOf(values: Values, hasRowPerAccount: boolean): Sheet {
  const { assets: rows, columns, values: cells } = values.table;
  const cell = (row: number, column: number): number =>
    values.number(cells[row][column], rows[row], columns[column]);
  return hasRowPerAccount
    ? { ids: rows, entries: columns, at: cell }
    : { ids: columns, entries: rows, at: (account, entry) => cell(entry, account) };
}

function matrixOf(rows: number, columns: number, at: (row: number, column: number) => number): DenseMatrix {
  const values = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) values[i * columns + j] = at(i, j);
  return { rows, columns, values };
}

const countIn = (names: string[], set: ReadonlySet<string>): number =>
  names.filter((name) => set.has(name)).length;

/** The accounts are along whichever side of the table does not name the assets. `wanted` are the parameters to look for. */
export function accountsFromDatasets(
  reference: AccountsReference,
  datasets: Datasets,
  assets: ReadonlySet<string>,
  wanted: ReadonlySet<string>,
): AccountTable {
  const values = datasets.values(reference, 'accounts');
  const [down, across] = [countIn(values.table.assets, assets), countIn(values.table.columns, assets)];
  if (down + across === 0)
    values.refuse("names none of the portfolio's assets, in its rows or in its columns");
  const sheet = sheetOf(values, across > down);
  // A column of text, such as the owners' names, is neither a holding nor an account.
  const isText = (name: string): boolean => {
    const column = values.table.columns.indexOf(name);
    const cells = column < 0 || assets.has(name) ? [] : values.table.values.map((row) => row[column]);
    return (
      cells.some((cell) => typeof cell === 'string') &&
      !cells.some((cell) => typeof cell === 'string' && /^[-+]?[\d.,]+$/.test(cell))
    );
  };
  const accounts = [...sheet.ids.keys()].filter((account) => across > down || !isText(sheet.ids[account]));
  if (accounts.length === 0) values.refuse('holds no account');
  const ids = accounts.map((account) => sheet.ids[account]);

  const parameters = new Map<string, (account: number) => number>();
  const tickers: number[] = [];
  let cashEntry: number | undefined;
  sheet.entries.forEach((name, entry) => {
    if (wanted.has(name) && !assets.has(name)) parameters.set(name, (k) => sheet.at(accounts[k], entry));
    else if (isCash(name, assets)) cashEntry = entry;
    else if (across <= down || !isText(name)) tickers.push(entry);
  });
  if (reference.parameters) {
    const second = datasets.values(reference.parameters, 'accounts.parameters');
    for (const [name, at] of parametersIn(second, ids, wanted)) parameters.set(name, at);
  }
  const readers = [...parameters.values()];
  const cashOf = (account: number): number => (cashEntry === undefined ? NaN : sheet.at(account, cashEntry));
  return {
    ids,
    tickers: tickers.map((entry) => sheet.entries[entry]),
    holdings: matrixOf(ids.length, tickers.length, (k, j) => sheet.at(accounts[k], tickers[j])),
    cash: accounts.map(cashOf).map((cash) => (Number.isNaN(cash) ? null : cash)),
    parameters: [...parameters.keys()],
    parameterValues: matrixOf(ids.length, readers.length, (k, j) => readers[j](k)),
  };
}

function parametersIn(
  values: Values,
  ids: string[],
  wanted: ReadonlySet<string>,
): [string, (account: number) => number][] {
  const known = new Set(ids);
  const [down, across] = [countIn(values.table.assets, known), countIn(values.table.columns, known)];
  if (down + across === 0) values.refuse('names none of the accounts, in its rows or in its columns');
  const sheet = sheetOf(values, down >= across);
  const places = new Map(sheet.ids.map((id, place) => [id, place]));
  const at = (entry: number) => (account: number) => {
    const place = places.get(ids[account]);
    return place === undefined ? NaN : sheet.at(place, entry);
  };
  return sheet.entries.flatMap((name, entry) => (wanted.has(name) ? [[name, at(entry)]] : []));
}

export function accountsFromList(
  accounts: Account[],
  assets: ReadonlySet<string>,
  limits: Limits,
): AccountTable {
  const ids = new Set<string>();
  const [tickers, parameters] = [new Set<string>(), new Set<string>()];
  const cash = accounts.map((account, k) => {
    const refuse = (field: string, reason: string): never => {
      throw new InputError(reason, { field: `accounts[${k}].${field}` });
    };
    if (ids.has(account.id)) refuse('id', `${quote(account.id)} is used twice`);
    ids.add(account.id);
    for (const name of Object.keys(account.parameters ?? {})) {
      parameters.add(isParameterName(name) ? name : refuse('parameters', misnamedParameter(name)));
    }
    let cash = account.cash ?? null;
    for (const ticker of Object.keys(account.holdings)) {
      if (!isCash(ticker, assets)) tickers.add(ticker);
      else
        cash =
          cash === null ? account.holdings[ticker] : refuse('cash', `is also given by holdings.${ticker}`);
    }
    return cash;
  });
  enforceLimit(limits, 'maxNonzeros', accounts.length * (tickers.size + parameters.size), {
    field: 'accounts',
  });
  const matrix = (part: 'holdings' | 'parameters', names: string[]): DenseMatrix =>
    matrixOf(accounts.length, names.length, (k, j) => {
      const values = accounts[k][part] ?? {};
      return Object.hasOwn(values, names[j]) ? values[names[j]] : NaN;
    });
  return {
    ids: [...ids],
    tickers: [...tickers],
    holdings: matrix('holdings', [...tickers]),
    cash,
    parameters: [...parameters],
    parameterValues: matrix('parameters', [...parameters]),
  };
}

/** In the order of `table.parameters`; NaN where the account has none. */
export function parametersOfAccount(
  { parameterValues: { columns, values } }: AccountTable,
  account: number,
): Float64Array {
  return values.subarray(account * columns, (account + 1) * columns);
}

export function withAccount<P extends Portfolio>(portfolio: P, table: AccountTable, account: number): P {
  const { columns, values } = table.holdings;
  // Without a prototype, an object takes hundreds of keys quickly, and any ticker is safe as one.
  const holdings: Record<string, number> = Object.create(null);
  table.tickers.forEach((ticker, j) => {
    if (values[account * columns + j]) holdings[ticker] = values[account * columns + j];
  });
  // With weights, cash is what they leave.
  const cash = (portfolio.holdingsUnit ?? 'weights') === 'weights' ? undefined : table.cash[account];
  return { ...portfolio, holdings, cash: cash ?? portfolio.cash };
}
