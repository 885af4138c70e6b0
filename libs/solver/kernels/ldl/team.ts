// Shares the steps of one factorisation among threads that have instances of their own on the same memory.
//
// The solving thread posts a step as tasks over disjoint rows, and takes tasks like any helper. Each entry is formed
// by the same operations whoever takes its task, so the factor does not depend on timing or on the number of threads.
import { allocate } from '../arena';
import { Reals } from '../arrays';
import { TASK_BOARD } from '../fixed-memory';
import { fill } from '../vectors';
import { Factor } from './factor';
import { GramUpdate, updateGramColumns } from './gram-update';
import { eliminateRows } from './panel-elimination';
import { updateRows } from './panel-update';
import { CHUNK_ROWS, TILE_SCRATCH_BYTES, useTileScratch } from './tile';

export const CLEAR = 0;
export const ELIMINATE = 1;
export const UPDATE = 2;
const GRAM_UPDATE = 3;

/** Fewer products than this are done sooner than another core can fetch their data. */
const LEAST_SHARED_PRODUCTS: f64 = 1e5;
/** An update's last rows are the longest, so it takes several tasks for each thread to even out. */
export const TASKS_PER_THREAD = 3;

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
  gram: GramUpdate;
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
export function gatherTeam(): i32 {
  if (step.helperCount === 0) return 1;
  // A helper may take one more task after the count has fallen, so all who have joined get some.
  step.tileScratch = allocate(f64(step.mostHelpers) * f64(TILE_SCRATCH_BYTES));
  step.pages = memory.size();
  return step.helperCount + 1;
}

/** Names what the steps CLEAR, ELIMINATE and UPDATE work on. */
export function shareFactor(factor: Factor, terms: Reals): void {
  step.factor = factor;
  step.terms = terms;
}

/** For a step that goes `depth` times over a triangle of `size` rows. */
export function isWorthSharing(threads: i32, size: i32, depth: i32): bool {
  return threads > 1 && f64(size) * f64(size) * f64(depth) > 2 * LEAST_SHARED_PRODUCTS;
}

/** The rows of each of about `tasks` tasks: whole cache lines, and no more than a chunk. */
export function rowsPerTask(rowCount: i32, tasks: i32): i32 {
  return min(CHUNK_ROWS, (rowCount / tasks + 8) & ~7);
}

function runTask(task: i32): void {
  const begin = step.begin + task * step.taskLength;
  const end = min(step.end, begin + step.taskLength);
  if (step.kind === UPDATE) updateRows(step.factor, step.panel, begin, end);
  else if (step.kind === ELIMINATE) eliminateRows(step.factor, step.panel, begin, end, step.terms);
  else if (step.kind === GRAM_UPDATE) updateGramColumns(step.gram, begin, end);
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

export function shareGramUpdate(gram: GramUpdate, size: i32, threads: i32): void {
  step.gram = gram;
  share(GRAM_UPDATE, 0, 0, size, rowsPerTask(size, TASKS_PER_THREAD * threads));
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
