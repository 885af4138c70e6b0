import type { Limits, TableOptions } from '@coneyard/models';
import type { NamedColumn } from '../cells/numbers.js';
import type { Row, Sheet } from '../cells/sheet.js';
import type { Layout } from './layout.js';

/** Assets that share a column of dates. Every layout comes down to one or more of these. */
export interface Block {
  rows: Row[];
  dateColumn: number;
  columns: NamedColumn[];
}

/** Where a sheet came from. */
export interface Source {
  /** For a security that the sheet does not name, such as the file's own name. */
  defaultAsset?: string;
  /** It is to be joined to others, so that a lone column such as "Close" needs a name of its own. */
  isPart?: boolean;
  limits?: Partial<Limits>;
}

/** What is known while a sheet is being read. */
export interface Reading extends Layout, Source {
  sheet: Sheet;
  options: TableOptions;
  notes: string[];
}
