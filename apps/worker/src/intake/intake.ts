import { occasionalWarning, pause } from '@coneyard/runtime';
import type { Allowance, Lane } from '@coneyard/store';
import type { Context } from '../attempts/context.js';
import type { Dispatcher, Progress } from '../attempts/dispatcher.js';
import type { ClaimedWork } from '../attempts/held-attempts.js';
import { Admission } from './admission.js';
import { FairShare, type Turn } from './fair-share.js';
import { Lookahead } from './lookahead.js';

/** An idle worker looks for work this often, in case the queue is away or has lost a ticket. */
const LOOK_EVERY_MS = 1000;
/** In a stream of jobs the lanes are read only this often, which is how long a newcomer may go unseen. */
const LANES_VALID_MS = 100;
/** While the worker keeps up with a stream of jobs, it lets more arrive: a claim costs more than a small solve. */
const GATHER_MS = 8;
/** Jobs count as arriving side by side for this long after a claim has taken several. */
const CROWD_MS = 50;

/** Claims work for the free threads, whenever a ticket says that there is some, until nothing is left. */
export class Intake {
  private readonly shares = new FairShare();
  private readonly lookahead = new Lookahead();
  private readonly admission: Admission;
  /** By project, the work that has a thread or waits for one. */
  private readonly held = new Map<string, number>();
  private heldCount = 0;
  private lanes: Lane[] = [];
  private lanesValidUntil = 0;
  /** The lane of the last claim, if that took jobs. */
  private lastJobLane?: Lane;
  /** Whether nothing was waiting when the lanes were last read, and nothing has been claimed since. */
  private hasSeenNoWork = false;
  private crowdedUntil = 0;
  private mayHaveWork = true;
  private hasClaimFailed = false;
  private isStopped = false;
  private exhausted?: { promise: Promise<void>; resolve(): void };
  private onChange?: () => void;
  private readonly timer = setInterval(() => {
    // No ticket has come, so there is no reason to guess.
    this.hasSeenNoWork = false;
    void this.wake();
  }, LOOK_EVERY_MS);
  private readonly stopped: Promise<void>;

  constructor(
    private readonly context: Context,
    private readonly dispatcher: Dispatcher,
  ) {
    this.admission = new Admission(context.threads.memory.budgetBytes);
    this.stopped = this.claimUntilStopped();
  }

  /** Resolves once the worker has a free thread and has found nothing for it. */
  wake(): Promise<void> {
    if (this.isStopped) return Promise.resolve();
    this.lookAgain();
    if (!this.exhausted) {
      let resolve!: () => void;
      this.exhausted = { promise: new Promise<void>((done) => (resolve = done)), resolve };
    }
    return this.exhausted.promise;
  }

  /** Resolves when no claim is under way. */
  stop(): Promise<void> {
    this.isStopped = true;
    clearInterval(this.timer);
    this.exhausted?.resolve();
    this.onChange?.();
    return this.stopped;
  }

  private lookAgain(): void {
    this.mayHaveWork = true;
    this.onChange?.();
  }

  private async claimUntilStopped(): Promise<void> {
    const { config, logger } = this.context;
    const warn = occasionalWarning(logger, 'work could not be claimed');
    while (!this.isStopped) {
      if (!this.mayHaveWork || this.heldCount >= config.threads || this.dispatcher.isBehind) {
        await new Promise<void>((resolve) => (this.onChange = resolve));
        continue;
      }
      this.mayHaveWork = false;
      const found = await this.claimNext().catch((error) => {
        this.hasClaimFailed = true;
        warn(error);
      });
      // A crowd leaves tickets behind for jobs that are claimed already, and each would set off a search in vain.
      if (!found && performance.now() < this.crowdedUntil) await pause(GATHER_MS);
      this.mayHaveWork ||= found === true;
      if (this.mayHaveWork) continue;
      this.exhausted?.resolve();
      this.exhausted = undefined;
    }
  }

  private async claimNext(): Promise<boolean> {
    const { store, workerId } = this.context;
    if (this.hasClaimFailed) await this.dispatcher.handBackUnknown();
    this.hasClaimFailed = false;
    if (performance.now() < this.lanesValidUntil && (await this.claimFromLanes())) return true;
    if (await this.claimByGuess()) return true;

    this.lanes = await store.waitingLanes(workerId);
    this.hasSeenNoWork = this.lanes.length === 0;
    this.shares.settle(this.lanes, this.heldHere);
    const isMakingRoom = this.admission.isMakingRoom(this.turns().map(({ lane }) => lane));
    this.lanesValidUntil = isMakingRoom ? 0 : performance.now() + LANES_VALID_MS;
    return !isMakingRoom && this.claimFromLanes();
  }

  /**
   * A ticket that wakes an idle worker is most likely for one more job of the last project. Claiming it without
   * reading the lanes saves its caller a round trip, and nothing that was waiting before is passed over.
   */
  private async claimByGuess(): Promise<boolean> {
    const lane = this.lastJobLane;
    if (!lane || !this.hasSeenNoWork || this.heldCount > 0) return false;
    this.hasSeenNoWork = false;
    const allowance = this.admission.allowance(lane, 1);
    const claimed = allowance ? await this.claim(lane, { ...allowance, count: 1 }) : [];
    if (claimed.length > 0) this.take({ lane, rank: 'only' }, claimed);
    return claimed.length > 0;
  }

  private take(turn: Turn, claimed: ClaimedWork[]): void {
    this.hasSeenNoWork = false;
    this.lastJobLane = turn.lane.sweepId ? undefined : turn.lane;
    this.shares.take(turn);
    this.dispatcher.begin(claimed, this.lookahead.groupSize, (work) => this.hold(work, turn));
  }

  private turns(): Turn[] {
    return this.shares.order(this.lanes, this.heldHere);
  }

  private async claimFromLanes(): Promise<boolean> {
    for (const turn of this.turns()) {
      const allowance = this.admission.allowance(turn.lane, this.jobsWanted());
      if (!allowance || this.isStopped) return false;
      const claimed = await this.claim(turn.lane, allowance);
      if (claimed.length === 0) {
        this.lanes = this.lanes.filter((lane) => lane !== turn.lane);
        continue;
      }
      // Another sweep may be next in line now.
      if (turn.lane.sweepId) this.lanesValidUntil = 0;
      this.take(turn, claimed);
      if (claimed.length > 1) this.crowdedUntil = performance.now() + CROWD_MS;
      const isKeepingUp =
        performance.now() < this.crowdedUntil && claimed.length < allowance.count && this.lanes.length === 1;
      if (isKeepingUp) await pause(GATHER_MS);
      return true;
    }
    return false;
  }

  /** Free threads are given away one by one when more than one lane is waiting for them. */
  private jobsWanted(): number {
    const free = this.context.config.threads - this.heldCount;
    return (this.lanes.length > 1 ? 1 : free) + this.lookahead.jobsAhead;
  }

  private claim({ project, sweepId }: Lane, allowance: Allowance): Promise<ClaimedWork[]> {
    const { store, workerId } = this.context;
    return sweepId
      ? store.batchAttempts.claim(sweepId, allowance, workerId)
      : store.jobAttempts.claim(project, allowance, workerId);
  }

  /** Counts the work as this worker's, until its progress says otherwise. */
  private hold(work: ClaimedWork, turn: Turn): Progress {
    const { project } = turn.lane;
    const releaseMemory = this.admission.admit(work);
    this.count(project, 1);
    return {
      onEnding: (threadMs) => {
        this.count(project, -1);
        this.shares.charge(turn, threadMs / 1000);
        if (threadMs > 0) this.lookahead.observe(threadMs);
        this.onChange?.();
      },
      onSolved: () => {
        releaseMemory();
        if (this.lanes.length > 0) this.lookAgain();
      },
      onRecorded: () => this.onChange?.(),
    };
  }

  private count(project: string, change: number): void {
    this.heldCount += change;
    this.held.set(project, this.heldHere(project) + change);
  }

  private readonly heldHere = (project: string): number => this.held.get(project) ?? 0;
}
