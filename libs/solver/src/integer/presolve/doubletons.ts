import { combine, constantOf, variableOf, type Affine } from '../affine.js';
import type { Row, Statement } from '../statement.js';

/**
 * Replaces x by (c - b y) / a wherever a row says a x + b y = c. Integer variables and those in Q stay. The value of
 * x is not recovered, since the search needs only the integers.
 */
export function eliminateDoubletons(statement: Statement): Statement {
  const { isInteger, quadratic } = statement;
  const [lower, upper] = [statement.lower.slice(), statement.upper.slice()];
  const mustStay = isInteger.slice();
  quadratic.rows.forEach((row, k) => (mustStay[row] = mustStay[quadratic.cols[k]] = 1));
  const replacements = new Map<number, Affine>();
  const rows = statement.rows.map((row): Row => {
    const { index, values, constant } = row.affine;
    if (index.length !== 2 || row.lower !== row.upper || index.some((j) => replacements.has(j))) return row;
    const leaving = index.findIndex((j) => !mustStay[j]);
    if (leaving < 0) return row;
    const [x, y, a, b] = [index[leaving], index[1 - leaving], values[leaving], values[1 - leaving]];
    const replacement = { index: [y], values: [-b / a], constant: (row.lower - constant) / a };
    replacements.set(x, replacement);
    mustStay[y] = 1;
    const bounds = { affine: replacement, lower: lower[x], upper: upper[x] };
    lower[x] = upper[x] = 0;
    return bounds;
  });
  if (replacements.size === 0) return statement;

  const substitute = (affine: Affine): Affine => {
    if (!affine.index.some((j) => replacements.has(j))) return affine;
    const terms = affine.index.map(
      (j, k) => [affine.values[k], replacements.get(j) ?? variableOf(j)] as const,
    );
    return combine([[1, constantOf(affine.constant)], ...terms]);
  };
  return {
    ...statement,
    lower,
    upper,
    objective: substitute(statement.objective),
    rows: rows.map((row) => ({ ...row, affine: substitute(row.affine) })),
    cones: statement.cones.map((cone) => ({ ...cone, entries: cone.entries.map(substitute) })),
  };
}
