import {
  compact,
  indexByRow,
  InputError,
  isExponential,
  nonzerosOf,
  totalDim,
  type Cone,
  type Problem,
  type SparseMatrix,
} from '@coneyard/models';
import { acceptedByMosek } from '../common/mosek-cones.js';
import { PTF_CONE_NAMES, ptfName } from './ptf-names.js';

const INDENT = '    ';
const LINE_WIDTH = 100;

export function writePtf(problem: Problem): string {
  const { objective, variables, constraints, conic } = problem;
  const quadratics = [objective.quadratic, ...(constraints?.quadratic ?? []).map(({ matrix }) => matrix)];
  if (quadratics.some((matrix) => matrix?.values.some((value) => value !== 0))) {
    throw new InputError('PTF cannot hold quadratic terms; write JSON or a MOSEK task instead');
  }
  const variableNames = namer();
  const names = Array.from({ length: variables.count }, (_, j) =>
    variableNames(variables.names?.[j], `@x${j}`),
  );
  const term = (value: number, j?: number) => {
    const size = Math.abs(value) === 1 && j !== undefined ? '' : ` ${Math.abs(value)}`;
    return `${value < 0 ? '-' : '+'}${size}${j === undefined ? '' : ` ${names[j]}`}`;
  };
  const rowsOf = (matrix: SparseMatrix, count: number) => {
    const entries = compact(matrix, count);
    const { start } = indexByRow(entries, count);
    return (i: number) =>
      entries.values.slice(start[i], start[i + 1]).map((value, k) => term(value, entries.cols[start[i] + k]));
  };
  const lines = [`Task ${ptfName(problem.name ?? '')}`, 'Objective'];
  /** A line that is too long goes on, further indented. */
  const write = (depth: number, words: string[]) => {
    let line = INDENT.repeat(depth) + words[0];
    words.slice(1).forEach((word, k) => {
      // A constraint's first term stays beside its domain: on a line of its own it would begin a new row.
      if (k < 2 || line.length + word.length < LINE_WIDTH) return void (line += ` ${word}`);
      lines.push(line);
      line = INDENT.repeat(depth + 1) + word;
    });
    lines.push(line);
  };

  const costs = nonzerosOf(objective.linear);
  write(1, [
    objective.sense === 'minimize' ? 'Minimize' : 'Maximize',
    ...costs.indices.map((j, k) => term(costs.values[k], j)),
    ...(objective.constant ? [term(objective.constant)] : []),
  ]);

  lines.push('Constraints');
  const constraintNames = namer();
  const linearRow = constraints && rowsOf(constraints.matrix, constraints.count);
  for (let i = 0; linearRow && i < constraints.count; i++) {
    write(1, [
      constraintNames(constraints.names?.[i], `@c${i}`),
      intervalOf(constraints, i),
      ...linearRow(i),
    ]);
  }
  const conicRow = conic && rowsOf(conic.matrix, totalDim(conic.cones));
  let row = 0;
  conic?.cones.forEach((cone, k) => {
    write(1, [constraintNames(cone.name, `@C${k}`), domainOf(acceptedByMosek(cone))]);
    for (const end = row + cone.dim; conicRow && row < end; row++) {
      const [terms, constant] = [conicRow(row), conic.offset?.[row] ?? 0];
      write(2, constant === 0 && terms.length > 0 ? terms : [...terms, term(constant)]);
    }
  });

  lines.push('Variables');
  names.forEach((name, j) => write(1, [`${name} ${intervalOf(variables, j)}`.replace(/ \[\]$/, '')]));
  if (variables.integer?.length) lines.push('Integers');
  for (const j of variables.integer ?? []) write(1, [names[j]]);
  return `${lines.join('\n')}\n`;
}

/** An item whose name is missing or taken gets a stand-in. MOSEK drops quotes and backslashes before it compares names. */
function namer(): (name: string | undefined, standIn: string) => string {
  const taken = new Set(['']);
  return (name = '', standIn) => {
    const key = name.replace(/['\\]/g, '');
    return !taken.has(key) && taken.add(key) ? ptfName(name) : standIn;
  };
}

function intervalOf(items: Pick<Problem['variables'], 'lower' | 'upper'>, index: number): string {
  const [lower, upper] = [items.lower?.[index] ?? null, items.upper?.[index] ?? null];
  return lower === upper ? `[${lower ?? ''}]` : `[${lower ?? '-inf'};${upper ?? '+inf'}]`;
}

function domainOf({ type, dim, alpha }: Cone): string {
  const size = isExponential(type) ? '' : `(${dim}${alpha ? `;${alpha.join(',')}` : ''})`;
  return `[${PTF_CONE_NAMES[type]}${size}]`;
}
