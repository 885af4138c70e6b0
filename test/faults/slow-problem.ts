const ENTRIES_PER_COLUMN = 4;

/** A feasible, bounded LP with no structure to exploit: its factor fills in, so time grows as rows cubed. */
export function slowProblem(rowCount: number) {
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const count = 2 * rowCount;
  const cols = Array.from({ length: count * ENTRIES_PER_COLUMN }, (_, entry) => entry % count);
  const rows = cols.map(() => Math.floor(random() * rowCount));
  const values = cols.map(() => random() - 0.5);
  const rowSums = new Array(rowCount).fill(0);
  rows.forEach((row, entry) => (rowSums[row] += values[entry]));
  return {
    objective: { sense: 'minimize', linear: Array.from({ length: count }, random) },
    variables: { count, lower: new Array(count).fill(0) },
    constraints: { count: rowCount, matrix: { rows, cols, values }, lower: rowSums, upper: rowSums },
  };
}

/** Far from done by the end of a test, on any machine. */
export const ENDLESS = { problem: slowProblem(6000) };
