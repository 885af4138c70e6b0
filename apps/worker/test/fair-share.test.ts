import { expect, test } from 'vitest';
import { FairShare } from '../src/intake/fair-share.js';

const lane = (project: string, seconds: number, sweepId: string | null = null, runningElsewhere = 0) => ({
  ...{ project, sweepId, runningElsewhere, memoryBytes: 0, suspect: false },
  seconds,
});
type TimedLane = ReturnType<typeof lane>;
const NONE_HELD = () => 0;

/** One thread works for so long on lanes that never empty. Returns each lane's share of the time. */
function sharesOf(lanes: TimedLane[], totalSeconds: number, shares = new FairShare()): number[] {
  const served = lanes.map(() => 0);
  let elapsed = 0;
  while (elapsed < totalSeconds) {
    shares.settle(lanes, NONE_HELD);
    const [turn] = shares.order(lanes, NONE_HELD);
    const { seconds } = turn.lane as TimedLane;
    shares.take(turn);
    shares.charge(turn, seconds);
    served[lanes.indexOf(turn.lane as TimedLane)] += seconds;
    elapsed += seconds;
  }
  return served.map((seconds) => Math.round((100 * seconds) / elapsed));
}

test('projects get equal time, however long their solves are', () => {
  expect(sharesOf([lane('a', 20), lane('b', 0.1), lane('c', 1, 's')], 6000)).toEqual([33, 33, 33]);
});

test("a project's jobs leave a fifth of its time to its sweeps, the outranked one included", () => {
  expect(sharesOf([lane('a', 0.05), lane('a', 1, 'high'), lane('a', 1, 'low')], 1000)).toEqual([80, 10, 10]);
  expect(sharesOf([lane('a', 1, 'high'), lane('a', 1, 'low'), lane('b', 1)], 1000)).toEqual([40, 10, 50]);
});

test('time that a project had to itself is not held against it, and a newcomer goes next', () => {
  const shares = new FairShare();
  sharesOf([lane('a', 1)], 500, shares);
  expect(sharesOf([lane('a', 1), lane('b', 1)], 1, shares)).toEqual([0, 100]);
  expect(sharesOf([lane('a', 1), lane('b', 1)], 10, shares)).toEqual([50, 50]);
});

test('the project that holds fewer threads goes first, wherever it holds them', () => {
  const first = (lanes: TimedLane[], heldHere: Record<string, number>) =>
    new FairShare().order(lanes, (project) => heldHere[project] ?? 0)[0].lane.project;
  expect(first([lane('a', 1, null, 3), lane('b', 1)], { b: 2 })).toBe('b');
  expect(first([lane('a', 1, null, 3), lane('b', 1, null, 2)], { b: 2 })).toBe('a');
});
