import { enforceLimit, resolveLimits, type Limits } from '@coneyard/models';

/** Cells under named rows and columns: dates and assets, or tickers and values. */
export interface Grid<Cell> {
  rows: string[];
  columns: string[];
  values: (Cell | null)[][];
}

/** Two grids differ in one cell. `grid` is the index of the later one. */
export interface Clash<Cell> {
  grid: number;
  row: string;
  column: string;
  earlier: Cell;
  later: Cell;
}

const BYTES_PER_CELL = 8;

/** A few lines of a file can stand for a very large table, when most of its cells are empty or alike. */
export function limitCells(cells: number, limits?: Partial<Limits>): void {
  enforceLimit(resolveLimits(limits), 'maxBytes', BYTES_PER_CELL * cells);
}

/** All their rows and columns, in order of appearance. An empty cell replaces nothing; at a clash, the later wins. */
export function joinGrids<Cell>(
  grids: Grid<Cell>[],
  onClash: (clash: Clash<Cell>) => void,
  limits?: Partial<Limits>,
): Grid<Cell> {
  const [rowOf, columnOf] = [new Map<string, number>(), new Map<string, number>()];
  const indexIn = (known: Map<string, number>) => (key: string) =>
    known.get(key) ?? known.set(key, known.size).size - 1;
  const places = grids.map(({ rows, columns }) => [rows.map(indexIn(rowOf)), columns.map(indexIn(columnOf))]);
  limitCells(rowOf.size * columnOf.size, limits);
  const values = Array.from(rowOf, () => Array<Cell | null>(columnOf.size).fill(null));

  grids.forEach(({ rows, columns, values: cells }, grid) => {
    const [toRow, toColumn] = places[grid];
    cells.forEach((line, k) =>
      line.forEach((later, j) => {
        if (later === null) return;
        const earlier = values[toRow[k]][toColumn[j]];
        if (earlier !== null && earlier !== later)
          onClash({ grid, row: rows[k], column: columns[j], earlier, later });
        values[toRow[k]][toColumn[j]] = later;
      }),
    );
  });
  return { rows: [...rowOf.keys()], columns: [...columnOf.keys()], values };
}
