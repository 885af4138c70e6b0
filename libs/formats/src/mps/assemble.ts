import {
  areCrossed,
  InputError,
  coneFault,
  crossedBounds,
  type Bounds,
  type ConeType,
  type Problem,
  type QuadraticConstraint,
  type SparseMatrix,
  quote,
  withIntegers,
} from '@coneyard/models';
import { memberCone } from '../common/mosek-cones.js';

interface Named {
  name: string;
  index: number;
  /** The line that last changed its bounds. */
  line: number;
}

export interface MpsRow extends Named {
  type: string;
  rhs: number;
  range?: number;
}

export interface MpsColumn extends Named {
  cost: number;
  /** Declared between integer markers. */
  marked: boolean;
  /** Made integer by its bound's type. */
  integer?: boolean;
  lower?: number;
  upper?: number;
  semicontinuous?: boolean;
}

export interface MpsCone {
  name: string;
  type: ConeType;
  parameter: number;
  members: number[];
  line: number;
}

export interface MpsModel {
  name?: string;
  sense: Problem['objective']['sense'];
  constant: number;
  rows: Map<string, MpsRow>;
  columns: Map<string, MpsColumn>;
  matrix: SparseMatrix;
  quadratic: SparseMatrix;
  quadraticRows: QuadraticConstraint[];
  cones: MpsCone[];
}

export function assembleMps({
  name,
  sense,
  constant,
  rows,
  columns,
  matrix,
  quadratic,
  quadraticRows,
  cones,
}: MpsModel): Problem {
  const integers = [...columns.values()].flatMap(({ marked, integer, index }) =>
    marked || integer ? index : [],
  );
  return {
    ...(name && { name }),
    objective: {
      sense,
      linear: Array.from(columns.values(), (column) => column.cost),
      ...(quadratic.values.length > 0 && { quadratic }),
      ...(constant !== 0 && { constant }),
    },
    variables: withIntegers(bounded(columns, 'variable', columnInterval), integers),
    ...(rows.size > 0 && {
      constraints: {
        ...bounded(rows, 'constraint', rowInterval),
        matrix,
        ...(quadraticRows.length > 0 && { quadratic: quadraticRows }),
      },
    }),
    ...(cones.length > 0 && { conic: conicRows(cones) }),
  };
}

function rowInterval({ type, rhs, range }: MpsRow): [number, number] {
  if (type === 'L') return [range === undefined ? -Infinity : rhs - Math.abs(range), rhs];
  if (type === 'G') return [rhs, range === undefined ? Infinity : rhs + Math.abs(range)];
  return [rhs + Math.min(range ?? 0, 0), rhs + Math.max(range ?? 0, 0)];
}

function columnInterval({ lower, upper, marked, semicontinuous }: MpsColumn): [number, number] {
  if (marked && lower === undefined && upper === undefined) return [0, 1];
  const high = upper ?? Infinity;
  // A negative upper bound removes the default lower bound of zero.
  const low = lower ?? (high < 0 ? -Infinity : 0);
  return semicontinuous ? [Math.min(low, 0), Math.max(high, 0)] : [low, high];
}

function bounded<T extends Named>(
  items: Map<string, T>,
  kind: string,
  interval: (item: T) => [number, number],
): Problem['variables'] {
  const lower: Bounds = [];
  const upper: Bounds = [];
  for (const item of items.values()) {
    const [low, high] = interval(item);
    if (areCrossed(low, high) || !(low < Infinity && high > -Infinity)) {
      const what = `${kind} ${quote(item.name)}`;
      const reason = low > high ? crossedBounds(what, low, high) : `${what} is bounded to an infinite value`;
      throw new InputError(reason, { line: item.line });
    }
    lower.push(low === -Infinity ? null : low);
    upper.push(high === Infinity ? null : high);
  }
  return { count: items.size, lower, upper, names: [...items.keys()] };
}

function conicRows(sections: MpsCone[]): Problem['conic'] {
  const cones = sections.map(({ type, members, parameter, name, line }) => {
    const cone = memberCone(type, members.length, parameter, name);
    const fault = coneFault(cone);
    if (fault) throw new InputError(fault.reason, { line });
    return cone;
  });
  const cols = sections.flatMap((section) => section.members);
  return { matrix: { rows: cols.map((_, row) => row), cols, values: cols.map(() => 1) }, cones };
}
