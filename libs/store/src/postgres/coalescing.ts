import { isOutage } from './outage.js';

const MAX_GROUP = 64;
/** A group that takes longer is waiting for a lock or a dead connection, and the next need not wait with it. */
const PATIENCE_MS = 50;
const LONGEST_LINGER_MS = 12;

export interface Coalescing {
  /** While calls overlap, the next group waits this long for each of them, to gather more. */
  lingerMs?: number;
}

interface Call<Item, Outcome> {
  item: Item;
  resolve(outcome: Outcome): void;
  reject(error: unknown): void;
}

/**
 * Serves the calls that arrive during one round trip with the next one, since a round trip costs far more than a
 * row. A lone call goes at once, and none joins a group that has left, so a read sees every earlier write.
 * `send` gives an outcome for each item, in order, and is all or nothing.
 */
export function coalesced<Item, Outcome>(
  send: (items: Item[]) => Promise<Outcome[]>,
  { lingerMs = 0 }: Coalescing = {},
): (item: Item) => Promise<Outcome> {
  const waiting: Call<Item, Outcome>[] = [];
  let isBusy = false;

  async function serve(calls: Call<Item, Outcome>[]): Promise<void> {
    try {
      const outcomes = await send(calls.map(({ item }) => item));
      calls.forEach(({ resolve }, place) => resolve(outcomes[place]));
    } catch (error) {
      // One item's fault must not fail the others.
      if (calls.length > 1 && !isOutage(error)) for (const call of calls) void serve([call]);
      else for (const { reject } of calls) reject(error);
    }
  }

  function sendWaiting(): void {
    isBusy = waiting.length > 0;
    if (!isBusy) return;
    const sent = waiting.length;
    let timer: NodeJS.Timeout | undefined = setTimeout(goOn, PATIENCE_MS);
    function goOn(): void {
      if (!timer) return;
      clearTimeout(timer);
      timer = undefined;
      const overlapping = sent + waiting.length;
      if (lingerMs > 0 && overlapping > 1)
        setTimeout(sendWaiting, Math.min(lingerMs * overlapping, LONGEST_LINGER_MS));
      else setImmediate(sendWaiting);
    }
    while (waiting.length > 0) void serve(waiting.splice(0, MAX_GROUP)).then(goOn);
  }

  return (item) =>
    new Promise((resolve, reject) => {
      waiting.push({ item, resolve, reject });
      if (!isBusy) setImmediate(sendWaiting);
      isBusy = true;
    });
}
