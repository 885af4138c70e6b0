import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ROOT } from './support/index.js';

type Graph = Map<string, Set<string>>;

const projects = ['apps', 'libs'].flatMap((group) =>
  readdirSync(join(ROOT, group)).map((name) => `${group}/${name}`),
);
const filesIn = (folder: string) =>
  (readdirSync(folder, { recursive: true }) as string[]).filter(
    (file) => /\.tsx?$/.test(file) && !file.includes('generated'),
  );
const partsOf = (path: string) => path.replace(/\.(tsx?|js)$/, '').split(sep);

/** Each import as an edge between the two neighbours, files or folders, at which the paths part. */
function importsWithin(folder: string): Graph {
  const graph: Graph = new Map();
  for (const file of filesIn(folder)) {
    const { importedFiles } = ts.preProcessFile(readFileSync(join(folder, file), 'utf8'));
    for (const { fileName } of importedFiles.filter(({ fileName }) => fileName.startsWith('.'))) {
      const [from, to] = [partsOf(file), partsOf(relative(folder, join(folder, dirname(file), fileName)))];
      const depth = from.findIndex((part, index) => part !== to[index]) + 1;
      const [source, target] = [from, to].map((parts) => parts.slice(0, depth).join('/'));
      if (depth > 0) graph.set(source, (graph.get(source) ?? new Set()).add(target));
    }
  }
  return graph;
}

function cyclesIn(graph: Graph): string[] {
  const cycles: string[] = [];
  const done = new Set<string>();
  const visit = (node: string, trail: string[]) => {
    if (trail.includes(node)) cycles.push([...trail.slice(trail.indexOf(node)), node].join(' -> '));
    else if (!done.has(node)) {
      for (const next of graph.get(node) ?? []) visit(next, [...trail, node]);
      done.add(node);
    }
  };
  for (const node of graph.keys()) visit(node, []);
  return cycles;
}

test('the search finds a cycle where there is one', () => {
  const graph: Graph = new Map(Object.entries({ a: new Set('b'), b: new Set('cd'), c: new Set('b') }));
  expect(cyclesIn(graph)).toEqual(['b -> c -> b']);
  expect(importsWithin(join(ROOT, 'apps/api/src')).get('jobs')).toContain('http');
});

test.each(projects)("no imports run in a circle between %s's files or folders", (project) => {
  expect(cyclesIn(importsWithin(join(ROOT, project, 'src')))).toEqual([]);
});

test.each(projects)('%s keeps its tests beside its source, and has the targets that check it', (project) => {
  expect(filesIn(join(ROOT, project, 'src')).filter((file) => file.includes('.test.'))).toEqual([]);
  const { targets } = JSON.parse(readFileSync(join(ROOT, project, 'project.json'), 'utf8'));
  const hasTests = readdirSync(join(ROOT, project)).includes('test');
  expect(['lint', 'typecheck', 'test'].map((target) => target in targets)).toEqual([true, true, hasTests]);
});
