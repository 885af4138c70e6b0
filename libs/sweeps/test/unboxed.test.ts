// V8 copies a list of boxed numbers to a typed array fifty times as slowly, so checking a problem must not box any.
import { setFlagsFromString } from 'node:v8';
import { parseProblem } from '@coneyard/models';
import { expect, test } from 'vitest';
import { compileProblemTemplate } from '../src/problem-template.js';

setFlagsFromString('--allow-natives-syntax');
const isBoxed = new Function('list', 'return %HasObjectElements(list)');

const COUNT = 5000;
const listOf = (entry: (k: number) => unknown) => Array.from({ length: COUNT }, (_, k) => entry(k));
const textOf = (firstCost: unknown) =>
  JSON.stringify({
    objective: { sense: 'minimize', linear: listOf((k) => (k === 0 ? firstCost : k)) },
    variables: { count: COUNT, names: listOf((k) => `x${k}`), lower: listOf((k) => (k % 2 ? null : 0.5)) },
    constraints: {
      count: 1,
      upper: [1],
      matrix: { rows: listOf(() => 0), cols: listOf((k) => k), values: listOf((k) => k + 0.5) },
    },
  });

test.each([
  ['a problem', textOf(1), (value: unknown) => parseProblem(value)],
  ['a template', textOf('2 * t'), (value: unknown) => compileProblemTemplate(value, ['t'])([1])],
])('checking %s leaves its numbers unboxed, however warm the process is', (_, text, check) => {
  for (let round = 0; round < 60; round++) {
    const { matrix } = check(JSON.parse(text)).constraints!;
    expect(Object.values(matrix).map((list) => isBoxed(list))).toEqual([false, false, false]);
  }
});
