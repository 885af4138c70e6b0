import {
  areCrossed,
  InputError,
  type Limits,
  coneFault,
  crossedBounds,
  parseProblem,
  type Problem,
  quote,
} from '@coneyard/models';
import { compileSubstitution, type Path, type Slot } from './substitution.js';

const EACH = '*';
/** Where real numbers stand, each with a value that is valid there whatever its neighbours are. */
const REAL_PLACES: [path: string, standIn: number | null][] = [
  ['objective.linear.*', 0],
  ['objective.quadratic.values.*', 0],
  ['objective.constant', 0],
  ['variables.lower.*', null],
  ['variables.upper.*', null],
  ['constraints.matrix.values.*', 0],
  ['constraints.quadratic.*.matrix.values.*', 0],
  ['constraints.lower.*', null],
  ['constraints.upper.*', null],
  ['conic.matrix.values.*', 0],
  ['conic.offset.*', 0],
  ['conic.cones.*.alpha.*', 1],
];

/** Reading by index would make V8 box the numbers of every list, and the solver copy them slowly at each point. */
function placesWithoutNumbers(list: unknown[]): number[] {
  const places: number[] = [];
  list.forEach((entry, place) => typeof entry !== 'number' && places.push(place));
  return places;
}

/** Moves the expressions of an unchecked template into `slots`, copying only what holds one. */
function withStandIns(template: unknown, slots: Slot[]): unknown {
  const path: Path = [];
  function visit(node: unknown, keys: string[], standIn: number | null): unknown {
    const key = keys[path.length];
    if (key === undefined) {
      if (typeof node !== 'string') return node;
      slots.push({ path: [...path], text: node });
      return standIn;
    }
    if (typeof node !== 'object' || node === null || Array.isArray(node) !== (key === EACH)) return node;
    const original = node as Record<string | number, unknown>;
    let copy = original;
    for (const step of Array.isArray(node) ? placesWithoutNumbers(node) : [key]) {
      path.push(step);
      const child = visit(original[step], keys, standIn);
      path.pop();
      if (child === original[step]) continue;
      if (copy === original) copy = (Array.isArray(node) ? node.slice() : { ...node }) as typeof original;
      copy[step] = child;
    }
    return copy;
  }
  return REAL_PLACES.reduce((node, [place, standIn]) => visit(node, place.split('.'), standIn), template);
}

/**
 * Checks all that no parameter touches, once. The function returned gives a point's Problem, and checks only
 * the bounds and weights that hold an expression.
 */
export function compileProblemTemplate(
  template: unknown,
  parameters: readonly string[],
  limits?: Partial<Limits>,
): (values: ArrayLike<number>) => Problem {
  const slots: Slot[] = [];
  const base = parseProblem(withStandIns(template, slots), limits, 'problem');
  const substitute = compileSubstitution(base, slots, parameters, 'problem');
  const touched = (part: string, ...keys: string[]): number[] => {
    const paths = slots.map(({ path }) => path).filter((path) => path[0] === part);
    return [
      ...new Set(paths.filter((path) => keys.includes(String(path[1]))).map((path) => Number(path[2]))),
    ];
  };
  const variables = touched('variables', 'lower', 'upper');
  const constraints = touched('constraints', 'lower', 'upper');
  const cones = touched('conic', 'cones');

  return (values) => {
    const problem = substitute(values);
    checkBounds(problem.variables, variables, 'variable');
    if (problem.constraints) checkBounds(problem.constraints, constraints, 'constraint');
    for (const k of cones) {
      const fault = problem.conic && coneFault(problem.conic.cones[k]);
      if (fault) throw new InputError(fault.reason, { field: `problem.conic.cones[${k}].${fault.key}` });
    }
    return problem;
  };
}

function checkBounds({ lower, upper, names }: Problem['variables'], indices: number[], kind: string): void {
  for (const i of indices) {
    const [low, high] = [lower?.[i] ?? -Infinity, upper?.[i] ?? Infinity];
    if (!areCrossed(low, high)) continue;
    const reason = crossedBounds(`${kind} ${names?.[i] ? quote(names[i]) : i}`, low, high);
    throw new InputError(reason, { field: `problem.${kind}s.lower[${i}]` });
  }
}
