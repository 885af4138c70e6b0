import type { Lane } from '@coneyard/store';

/** The share of a project's time that goes to its lanes behind the first, so that no sweep starves. */
const OUTRANKED_SHARE = 0.2;
/** They get their turn once they are owed this much, so that a short burst of jobs is not interrupted. */
const OWED_FOR_A_TURN_SECONDS = 0.25;
/** One very long solve does not make its project, or its lane, wait as long again. */
const LONGEST_DEBT_SECONDS = 60;

interface Account {
  /** Thread time that the project has had beyond the least served project. */
  leadSeconds: number;
  /** Thread time that its outranked lanes have a claim to. */
  owedSeconds: number;
  outrankedTurns: number;
  lastTurn: number;
}

export interface Turn {
  lane: Lane;
  /** Whether the lane goes before the project's other lanes, is one of those others, or has no rival. */
  rank: 'first' | 'outranked' | 'only';
}

const clamp = (value: number, least: number) => Math.min(Math.max(value, least), LONGEST_DEBT_SECONDS);

function byProject(lanes: Lane[]): Map<string, Lane[]> {
  const groups = new Map<string, Lane[]>();
  for (const lane of lanes) groups.set(lane.project, [...(groups.get(lane.project) ?? []), lane]);
  return groups;
}

function turnsWithin([first, ...outranked]: Lane[], { owedSeconds, outrankedTurns }: Account): Turn[] {
  if (outranked.length === 0) return [{ lane: first, rank: 'only' }];
  const others = outranked.map((_, place): Turn => ({
    lane: outranked[(place + outrankedTurns) % outranked.length],
    rank: 'outranked',
  }));
  const favoured: Turn = { lane: first, rank: 'first' };
  return owedSeconds >= OWED_FOR_A_TURN_SECONDS ? [...others, favoured] : [favoured, ...others];
}

/**
 * Decides whose work a free thread takes. The project that holds the fewest threads, on all workers, goes first;
 * among equals, the one that has had the least of this worker's time while both were waiting. Priorities count only
 * within a project. Each worker keeps its own accounts, so they need no shared row, and nothing is lost with them.
 */
export class FairShare {
  private accounts = new Map<string, Account>();
  private turnsTaken = 0;

  /** The turns of the lanes, best first. `heldHere` counts a project's work in this worker. */
  order(lanes: Lane[], heldHere: (project: string) => number): Turn[] {
    const projects = [...byProject(lanes)].map(([project, lanes]) => ({
      lanes,
      account: this.accounts.get(project) ?? this.open(project),
      threads: lanes[0].runningElsewhere + heldHere(project),
    }));
    projects.sort(
      (a, b) =>
        a.threads - b.threads ||
        a.account.leadSeconds - b.account.leadSeconds ||
        a.account.lastTurn - b.account.lastTurn,
    );
    return projects.flatMap(({ lanes, account }) => turnsWithin(lanes, account));
  }

  /** Given all lanes that wait. A project with nothing waiting or held here neither owes nor saves up. */
  settle(lanes: Lane[], heldHere: (project: string) => number): void {
    const waiting = byProject(lanes);
    const kept = [...this.accounts].filter(([project]) => waiting.has(project) || heldHere(project) > 0);
    const least = Math.min(
      ...kept.map(([project, { leadSeconds }]) => (waiting.has(project) ? leadSeconds : Infinity)),
    );
    for (const [, account] of kept) account.leadSeconds = clamp(account.leadSeconds - least, 0);
    this.accounts = new Map(kept);
  }

  take({ lane, rank }: Turn): void {
    const account = this.accounts.get(lane.project) ?? this.open(lane.project);
    account.lastTurn = ++this.turnsTaken;
    if (rank === 'only') account.owedSeconds = 0;
    if (rank === 'outranked') account.outrankedTurns++;
  }

  charge({ lane, rank }: Turn, seconds: number): void {
    const account = this.accounts.get(lane.project);
    if (!account) return;
    account.leadSeconds += seconds;
    const owed = { first: OUTRANKED_SHARE / (1 - OUTRANKED_SHARE), outranked: -1, only: 0 }[rank] * seconds;
    account.owedSeconds = clamp(account.owedSeconds + owed, -LONGEST_DEBT_SECONDS);
  }

  private open(project: string): Account {
    const account = { leadSeconds: 0, owedSeconds: 0, outrankedTurns: 0, lastTurn: 0 };
    this.accounts.set(project, account);
    return account;
  }
}
