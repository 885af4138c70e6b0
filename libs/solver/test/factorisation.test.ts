// The ordering and the LDL' kernels, against dense algebra.
import { afterEach, describe, expect, it } from 'vitest';
import { Workspace } from '../src/memory/workspace.js';
import { seeded, times, type Random } from './random.js';

type Edge = [number, number];

const workspace = Workspace.acquire();
const { kernels } = workspace;
afterEach(() => workspace.clear());

function randomEdges(random: Random, size: number, count: number): Edge[] {
  const keys = new Set(times(count, () => size * random.index(size) + random.index(size)));
  return [...keys].map((key): Edge => [Math.floor(key / size), key % size]).filter(([i, j]) => i > j);
}

function gridEdges(side: number): Edge[] {
  return times(side * side, (i): Edge[] => [
    [i, i % side > 0 ? i - 1 : -1],
    [i, i - side],
  ])
    .flat()
    .filter(([, j]) => j >= 0);
}

const completeEdges = (size: number) => times(size, (i) => times(i, (j): Edge => [i, j])).flat();

/** By name: the number of nodes and the off-diagonal entries. Together they reach every kind of panel. */
const PATTERNS: [string, number, Edge[]][] = [
  ['one node', 1, []],
  ['a diagonal', 7, []],
  ['a path', 60, times(59, (i): Edge => [i + 1, i])],
  ['an arrow', 150, times(149, (i): Edge => [i + 1, 0])],
  ['a grid', 196, gridEdges(14)],
  ['a sparse random graph', 150, randomEdges(seeded(1), 150, 600)],
  ['a graph that fills in', 200, randomEdges(seeded(2), 200, 5000)],
  ['a full matrix, wider than a panel', 131, completeEdges(131)],
  [
    'a matrix taller than a chunk',
    470,
    [
      ...completeEdges(70),
      ...times(400 * 70, (k): Edge => [70 + (k % 400), Math.floor(k / 400)]),
      ...randomEdges(seeded(3), 400, 9000).map(([i, j]): Edge => [70 + i, 70 + j]),
    ],
  ],
];

function analyse(size: number, edges: Edge[]) {
  const [rows, cols] = [0, 1].map((end) => workspace.copyOfInts(edges.map((edge) => edge[end])).byteOffset);
  const factor = kernels.analyse(size, edges.length, rows, cols, workspace.ints(size).fill(0).byteOffset);
  return { factor, position: times(size, (node) => kernels.factorColumnOf(factor, node)) };
}

function addressOf(values: number[]): number {
  const vector = workspace.reals(values.length);
  vector.set(values);
  return vector.byteOffset;
}

/** The entries below the diagonal of L, by eliminating the nodes of the graph in this order. */
function fillOf(size: number, edges: Edge[], position: number[]): number {
  const later = times(size, () => new Set<number>());
  for (const [i, j] of edges)
    later[Math.min(position[i], position[j])].add(Math.max(position[i], position[j]));
  return later.reduce((count, neighbours) => {
    const parent = Math.min(...neighbours);
    for (const node of neighbours) if (node !== parent) later[parent].add(node);
    return count + neighbours.size;
  }, 0);
}

/** Gaussian elimination with partial pivoting, on rows that end with their right-hand sides. */
function solveDense(rows: number[][]): number[][] {
  const size = rows.length;
  for (let k = 0; k < size; k++) {
    let pivot = k;
    for (let i = k; i < size; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[pivot][k])) pivot = i;
    [rows[k], rows[pivot]] = [rows[pivot], rows[k]];
    for (let i = 0; i < size; i++) {
      const multiple = i === k ? 0 : rows[i][k] / rows[k][k];
      if (multiple !== 0) for (let j = k; j < rows[i].length; j++) rows[i][j] -= multiple * rows[k][j];
    }
  }
  return rows.map((row, k) => row.slice(size).map((entry) => entry / row[k]));
}

describe('the ordering', () => {
  it.each(PATTERNS)('of %s is a permutation, and the factor has room for its fill', (_, size, edges) => {
    const { factor, position } = analyse(size, edges);
    expect(position.toSorted((a, b) => a - b)).toEqual(times(size, (k) => k));
    expect(kernels.factorEntries(factor)).toBeGreaterThanOrEqual(size + fillOf(size, edges, position));
  });

  it('makes no fill in a tree or an arrow', () => {
    const random = seeded(5);
    for (const edges of [
      times(299, (i): Edge => [i + 1, random.index(i + 1)]),
      times(299, (i): Edge => [i + 1, 0]),
    ])
      expect(fillOf(300, edges, analyse(300, edges).position)).toBe(299);
  });

  it('gives a grid under half the fill of its banded order', () => {
    const [size, edges] = [1600, gridEdges(40)];
    const banded = fillOf(
      size,
      edges,
      times(size, (k) => k),
    );
    expect(fillOf(size, edges, analyse(size, edges).position)).toBeLessThan(banded / 2);
  });
});

describe("LDL'", () => {
  it.each(PATTERNS)(
    'of %s, made quasidefinite, solves two systems as dense elimination does',
    (_, size, edges) => {
      const random = seeded(size);
      const { factor, position } = analyse(size, edges);
      const signs = times(size, () => random.pick([1, -1]));
      // Twice, since a factor's memory is used again with new numbers.
      for (let round = 0; round < 2; round++) {
        const entries = edges.map(() => random.normal());
        const dense = times(size, (i) => [
          ...times(size, (j) => (i === j ? signs[i] : 0)),
          random.normal(),
          random.normal(),
        ]);
        edges.forEach(([i, j], k) => {
          dense[i][j] = dense[j][i] = entries[k];
          // Each of the two diagonal blocks is definite because its diagonal dominates.
          if (signs[i] === signs[j])
            for (const node of [i, j]) dense[node][node] += signs[i] * Math.abs(entries[k]);
        });
        const [diagonal, least] = [dense.map((row, i) => row[i]), signs.map((sign) => 1e-12 * sign)];
        const raised = kernels.factorise(
          factor,
          addressOf(entries),
          addressOf(diagonal),
          addressOf(least),
          1e-15,
          workspace.zeros(size),
        );
        const lanes = workspace.reals(2 * size);
        dense.forEach((row, node) => lanes.set(row.slice(size), 2 * position[node]));
        kernels.substitute(factor, lanes.byteOffset);
        const misses = solveDense(dense).flatMap((pair, node) =>
          pair.map((value, lane) => Math.abs(value - lanes[2 * position[node] + lane])),
        );
        expect(raised).toBe(0);
        expect(Math.max(...misses)).toBeLessThan(1e-10);
      }
    },
  );

  it.each([
    ['zero', 1],
    ['of the wrong sign', 2],
  ])('raises a pivot that is %s, and says so', (_, entry) => {
    const { factor } = analyse(2, [[1, 0]]);
    const raised = kernels.factorise(
      factor,
      addressOf([entry]),
      addressOf([1, 1]),
      addressOf([1e-8, 1e-8]),
      0,
      workspace.zeros(2),
    );
    expect(raised).toBe(1);
  });
});
