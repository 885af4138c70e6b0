import {
  didYouMean,
  historyOfTable,
  InputError,
  quote,
  type DatasetContent,
  type DatasetReference,
  type History,
  type ValuesTable,
} from '@coneyard/models';

export type Cell = ValuesTable['values'][number][number];

function refuseAt(field: string, reason: string): never {
  throw new InputError(reason, { field });
}

/** A dataset of kind `values`, as the reference at `field` names it. */
export class Values {
  constructor(
    readonly name: string,
    readonly table: ValuesTable,
    private readonly field: string,
  ) {}

  /** A column's cells by the names of their rows, without the empty ones. */
  cells(column: string): Map<string, NonNullable<Cell>> {
    const { assets, columns, values } = this.table;
    const index = columns.indexOf(column);
    if (index < 0) {
      const hint = didYouMean(column, columns) || `; it has ${columns.slice(0, 10).map(quote).join(', ')}`;
      this.refuse(`has no column ${quote(column)}${hint}`);
    }
    return new Map(
      assets.flatMap((ticker, row) => (values[row][index] === null ? [] : [[ticker, values[row][index]]])),
    );
  }

  numbers(column: string): Map<string, number> {
    const cells = this.cells(column);
    for (const [row, cell] of cells) this.number(cell, row, column);
    return cells as Map<string, number>;
  }

  /** The columns that hold numbers and no text. */
  get numberColumns(): string[] {
    const { columns, values } = this.table;
    return columns.filter(
      (_, j) => values.some((row) => row[j] !== null) && values.every((row) => typeof row[j] !== 'string'),
    );
  }

  /** NaN for an empty cell. */
  number(cell: Cell, row: string, column: string): number {
    if (typeof cell !== 'string') return cell ?? NaN;
    this.refuse(
      `has ${quote(cell)} for ${quote(row)} in the column ${quote(column)}, where a number is needed`,
    );
  }

  refuse(reason: string): never {
    refuseAt(this.field, `the dataset ${quote(this.name)} ${reason}`);
  }
}

/** The datasets that were supplied. Fields are named in full, as in `portfolio.holdings`. */
export class Datasets {
  constructor(private readonly contents: DatasetContent[] = []) {}

  series(reference: DatasetReference, field: string): DatasetContent & { table: History } {
    const { table, ...content } = this.find(reference, field);
    if (table.kind !== 'values')
      return { ...content, table: 'cells' in table ? table : historyOfTable(table) };
    refuseAt(
      `${field}.dataset`,
      `${quote(content.name)} holds values by ticker, but prices or returns are needed`,
    );
  }

  values(reference: DatasetReference, field: string): Values {
    const { name, table } = this.find(reference, field);
    if (table.kind === 'values') return new Values(name, table, field);
    refuseAt(
      `${field}.dataset`,
      `${quote(name)} holds ${table.kind} by date, but values by ticker are needed (kind=values)`,
    );
  }

  /** A table from a file or a program has no version, and stands for any. */
  private find({ dataset, version }: DatasetReference, field: string): DatasetContent {
    const [found] = this.contents
      .filter(
        (content) =>
          content.name === dataset && (content.version ?? version) === (version ?? content.version),
      )
      .sort((a, b) => (b.version ?? 0) - (a.version ?? 0));
    return found ?? refuseAt(`${field}.dataset`, `${quote(dataset)} has not been supplied`);
  }
}

/** Whether a row or a column of holdings is the money in the account, and not a security. */
export function isCash(name: string, assets: ReadonlySet<string>): boolean {
  return /^\$?cash$/i.test(name) && !assets.has(name);
}
