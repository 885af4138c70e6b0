import { fieldName } from '@coneyard/models';
import { parseExpression, type Expression } from './expression.js';

export type Path = (string | number)[];

/** A place in a template that holds an expression. */
export interface Slot {
  path: Path;
  text: string;
}

type Container = Record<string | number, unknown>;
type Filler = (values: ArrayLike<number>) => unknown;
type Branch = Map<string | number, Branch | Expression>;

/**
 * Returns a function that gives `base` with every slot evaluated. An array or object is copied only when a value
 * in it differs from the call before, so successive results share all that is unchanged. None is ever mutated.
 */
export function compileSubstitution<T extends object>(
  base: T,
  slots: Slot[],
  parameters: readonly string[],
  fieldPrefix: string,
): (values: ArrayLike<number>) => T {
  const indexOf = new Map(parameters.map((name, index) => [name, index]));
  const root: Branch = new Map();
  for (const { path, text } of slots) {
    let branch = root;
    for (const key of path.slice(0, -1)) {
      if (!branch.has(key)) branch.set(key, new Map());
      branch = branch.get(key) as Branch;
    }
    branch.set(path[path.length - 1], parseExpression(text, indexOf, fieldName([fieldPrefix, ...path])));
  }
  return filler(base as Container, root) as (values: ArrayLike<number>) => T;
}

function filler(base: Container, branch: Branch): Filler {
  const children = [...branch].map(([key, child]): [string | number, Filler] => [
    key,
    child instanceof Map ? filler(base[key] as Container, child) : child,
  ]);
  let current = base;
  return (values) => {
    let next = current;
    for (const [key, fill] of children) {
      const value = fill(values);
      if (value === current[key]) continue;
      if (next === current) next = (Array.isArray(current) ? current.slice() : { ...current }) as Container;
      next[key] = value;
    }
    return (current = next);
  };
}
