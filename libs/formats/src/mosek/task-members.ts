import { InputError, printable, type Limits } from '@coneyard/models';
import { membersOfArchive } from './task-archive.js';
import { TaskArray } from './task-arrays.js';
import type { Triplets } from './task-data.js';

const DATA = 'Task/data/';
/** Members that say nothing about the problem. A second `optimize()` sends the last solution along. */
const NOT_THE_PROBLEM = /^Task\/(INFO$|parameter\/|solution\/)/;
/** A backslash is doubled, and a byte outside ASCII is followed by x and its two hexadecimal digits. */
const ESCAPE = /\\\\|[^\x20-\x7e]x[\da-f]{2}/g;
const LONGEST_MEMBER_NAME = 100;

function unescaped(text: string): string {
  return /[\\\x80-\xff]/.test(text) || text.search(ESCAPE) >= 0
    ? Buffer.from(
        text.replace(ESCAPE, (escape) => escape[0]),
        'latin1',
      ).toString()
    : text;
}

/** The members of a binary task. It remembers which were read, because one that was not may hold a constraint. */
export class TaskMembers {
  private readonly unread: Map<string, Buffer>;

  constructor(
    bytes: Uint8Array,
    private readonly limits: Limits,
  ) {
    this.unread = membersOfArchive(bytes);
  }

  /** A member made of lines `key=value`. */
  settings(member: string): Map<string, string> {
    const lines =
      this.unread
        .get(member)
        ?.toString('latin1')
        .matchAll(/^(\w+)=(.*)$/gm) ?? [];
    return new Map(Array.from(lines, ([, key, value]) => [key, unescaped(value)]));
  }

  has(folder: string): boolean {
    return [...this.unread.keys()].some((member) => member.startsWith(`${DATA}${folder}/`));
  }

  /** Empty if the member is absent, as MOSEK leaves out many that are empty or all zero. */
  dense(name: string): number[] {
    return this.array(name)?.dense() ?? [];
  }

  sparse(name: string): Triplets {
    return this.array(name)?.sparse() ?? { subi: [], subj: [], val: [] };
  }

  /** A dense member of one letter per item, each looked up in `meanings`. */
  letters<T>(name: string, meanings: Record<string, T>): T[] {
    return this.dense(name).map((code) => {
      const letter = String.fromCharCode(code);
      return meanings[letter] ?? this.fail(name, `the kind ${JSON.stringify(letter)} is not supported`);
    });
  }

  /** A line feed in a name spoils the count of lines; then no name can be trusted, and all are dropped. */
  names(name: string, count: number): string[] | undefined {
    const lines = this.take(name)
      ?.toString('latin1')
      .split('\n', count + 2);
    return lines?.length === count + 1 ? lines.slice(0, -1).map(unescaped) : undefined;
  }

  /** Cuts a list into consecutive pieces of the given lengths, which must use it up. */
  split(name: string, list: number[], lengths: number[]): number[][] {
    let end = 0;
    const pieces = lengths.map((length) => list.slice(end, (end += length >= 0 ? length : NaN)));
    return end === list.length ? pieces : this.fail(name, `has ${list.length} entries but needs ${end}`);
  }

  requireAllRead(): void {
    const unknown = [...this.unread.keys()].find((member) => !NOT_THE_PROBLEM.test(member));
    if (unknown === undefined) return;
    const field = printable(unknown.slice(0, LONGEST_MEMBER_NAME));
    throw new InputError('this part of a task is not supported', { field });
  }

  fail(name: string, reason: string): never {
    throw new InputError(reason, { field: DATA + name });
  }

  private array(name: string): TaskArray | undefined {
    const bytes = this.take(name);
    return bytes && new TaskArray(bytes, DATA + name, this.limits);
  }

  private take(name: string): Buffer | undefined {
    const bytes = this.unread.get(DATA + name);
    this.unread.delete(DATA + name);
    return bytes;
  }
}
