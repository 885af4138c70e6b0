// Shares the steps of one factorisation among threads that have instances of their own on the same memory.
//
// The solving thread posts a step as tasks over disjoint rows, and takes tasks like any helper. Each entry is formed
// by the same operations whoever takes its task, so the factor does not depend on timing or on the number of threads.
import { allocate } from '../arena';
import { Reals } from '../arrays';
import { TASK_BOARD } from '../fixed-memory';
import { fill } from '../vectors';
import { Factor } from './factor';
import { eliminateRows } from './panel-elimination';
import { updateRows } from './panel-update';
import { TILE_SCRATCH_BYTES, useTileScratch } from './tile';

export const CLEAR = 0;
export const ELIMINATE = 1;
export const UPDATE = 2;

/** The low bits of OFFER count the tasks that nobody has taken. The others name the team, which a late helper has left. */
const OFFER = TASK_BOARD;
const TASK_BITS = 16;
const TASK_MASK = (1 << TASK_BITS) - 1;
const UNFINISHED = TASK_BOARD + 64;
const SLEEPERS = TASK_BOARD + 68;
const HAS_FAILED = TASK_BOARD + 72;
const HELPED_TASKS = TASK_BOARD + 76;

/** Waking a thread takes as long as a small task, so a helper looks this often, for about a millisecond, before it sleeps. */
const LOOKS_BEFORE_SLEEP = 1 << 21;
const NAP_NANOSECONDS = 100_000;

/** Written only while no task is on offer or under way. */
@unmanaged
class Step {
  helperCount: i32;
  mostHelpers: i32;
  pages: i32;
  tileScratch: usize;
  factor: Factor;
  terms: Reals;
  kind: i32;
  panel: i32;
  begin: i32;
  end: i32;
  taskLength: i32;
}

const step = changetype<Step>(TASK_BOARD + 128);

/** Helpers from this number on take no task of the factorisations to come. */
export function setHelperCount(count: i32): void {
  step.helperCount = count;
  step.mostHelpers = max(step.mostHelpers, count);
}

/** The name of the present team, for `assist`. */
export function teamName(): i32 {
  return atomic.load<i32>(OFFER) >>> TASK_BITS;
}

/** Makes every helper return from `assist`. */
export function dismissTeam(): void {
  step.helperCount = step.mostHelpers = 0;
  atomic.store<i32>(HAS_FAILED, 0);
  atomic.store<i32>(OFFER, (teamName() + 1) << TASK_BITS);
  atomic.notify(OFFER, -1);
}

/** How many tasks helpers have taken in this memory. */
export function helpedTasks(): i32 {
  return atomic.load<i32>(HELPED_TASKS);
}

/** For a helper that has trapped: its task will never be finished. */
export function reportFailure(): void {
  atomic.store<i32>(HAS_FAILED, 1);
}

/** Gives the helpers scratch memory from the arena, and returns the number of threads. */
export function gatherTeam(factor: Factor, terms: Reals): i32 {
  if (step.helperCount === 0) return 1;
  // A helper may take one more task after the count has fallen, so all who have joined get some.
  step.tileScratch = allocate(f64(step.mostHelpers) * f64(TILE_SCRATCH_BYTES));
  step.pages = memory.size();
  step.factor = factor;
  step.terms = terms;
  return step.helperCount + 1;
}

function runTask(task: i32): void {
  const begin = step.begin + task * step.taskLength;
  const end = min(step.end, begin + step.taskLength);
  if (step.kind === UPDATE) updateRows(step.factor, step.panel, begin, end);
  else if (step.kind === ELIMINATE) eliminateRows(step.factor, step.panel, begin, end, step.terms);
  else fill(step.factor.values.from(begin), 0, end - begin);
  atomic.sub<i32>(UNFINISHED, 1);
}

/** Runs a step over [begin, end), the last task first, and returns when all have been finished. */
export function share(kind: i32, panel: i32, begin: i32, end: i32, taskLength: i32): void {
  step.kind = kind;
  step.panel = panel;
  step.begin = begin;
  step.end = end;
  step.taskLength = taskLength;
  const taskCount = (end - begin + taskLength - 1) / taskLength;
  atomic.store<i32>(UNFINISHED, taskCount);
  let offer = atomic.add<i32>(OFFER, taskCount) + taskCount;
  if (atomic.load<i32>(SLEEPERS) > 0) atomic.notify(OFFER, -1);
  for (; offer & TASK_MASK; offer = atomic.load<i32>(OFFER))
    if (atomic.cmpxchg<i32>(OFFER, offer, offer - 1) === offer) runTask((offer & TASK_MASK) - 1);
  for (let looks = 0, left: i32; (left = atomic.load<i32>(UNFINISHED)) > 0;) {
    if (++looks < LOOKS_BEFORE_SLEEP) continue;
    if (atomic.load<i32>(HAS_FAILED)) unreachable();
    atomic.wait<i32>(UNFINISHED, left, NAP_NANOSECONDS);
  }
}

/** A helper's whole life: takes tasks until its team is dismissed. */
export function assist(team: i32, helper: i32): void {
  for (let looks = 0; ; looks++) {
    const offer = atomic.load<i32>(OFFER);
    if (offer >>> TASK_BITS !== team) return;
    if (helper >= step.helperCount) {
      atomic.wait<i32>(OFFER, offer, 100 * NAP_NANOSECONDS);
    } else if (offer & TASK_MASK) {
      if (atomic.cmpxchg<i32>(OFFER, offer, offer - 1) !== offer) continue;
      // Where bounds are checked, growing is what makes this instance learn the memory's size.
      if (memory.size() < step.pages) memory.grow(0);
      useTileScratch(step.tileScratch + usize(helper) * TILE_SCRATCH_BYTES);
      atomic.add<i32>(HELPED_TASKS, 1);
      runTask((offer & TASK_MASK) - 1);
      looks = 0;
    } else if (looks > LOOKS_BEFORE_SLEEP) {
      atomic.add<i32>(SLEEPERS, 1);
      atomic.wait<i32>(OFFER, offer, -1);
      atomic.sub<i32>(SLEEPERS, 1);
      looks = 0;
    }
  }
}
