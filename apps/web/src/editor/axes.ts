import { isRecord, leavesOf, valueAt, withValue, type Json, type Path } from '../forms/paths.js';

export interface Range {
  from: number;
  to: number;
  count: number;
  scale?: 'log';
}

export function gridOf(request: Json): Json {
  return isRecord(request.grid) ? request.grid : {};
}

export function lengthOf(axis: unknown): number {
  return Array.isArray(axis) ? axis.length : Number(valueAt(axis, ['count'])) || 0;
}

/** Makes the number at `path` a parameter of the grid, named `stem` or as near to that as is free. */
export function withAxis(request: Json, path: Path, stem: string, axis: Range): Json {
  const base = stem.replace(/\W/g, '_');
  let name = base;
  for (let suffix = 2; Object.hasOwn(gridOf(request), name); suffix++) name = base + suffix;
  return withValue(withValue(request, path, name), ['grid', name], axis);
}

/** The texts that can be parameters or expressions. */
function textsOf({ portfolio }: Json): string[] {
  return [...leavesOf(portfolio)].flatMap(([path, value]) =>
    typeof value === 'string' && !['type', 'name', 'dataset', 'column'].includes(String(path.at(-1)))
      ? value
      : [],
  );
}

/** The axes that no field holds by their bare name, so that no field shows them. */
export function looseAxes(request: Json): string[] {
  const texts = new Set(textsOf(request));
  return Object.keys(gridOf(request)).filter((name) => !texts.has(name));
}

/** An axis goes with the last field that used it. Without any, the request is a job again. */
export function withoutAbandonedAxes(before: Json, after: Json): Json {
  if (!after.grid) return after;
  const wordsOf = (request: Json) => new Set(textsOf(request).flatMap((text) => text.split(/\W+/)));
  const [used, stillUsed] = [wordsOf(before), wordsOf(after)];
  return Object.keys(gridOf(after))
    .filter((name) => used.has(name) && !stillUsed.has(name))
    .reduce((request, name) => withValue(request, ['grid', name], undefined), after);
}
