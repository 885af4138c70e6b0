import { randomFillSync } from 'node:crypto';
import { v7 } from 'uuid';

const ID_BYTES = 16;
/** Each call for random bytes has a fixed cost, which would be a fiftieth of the API's work on a small job. */
const pool = Buffer.alloc(256 * ID_BYTES);
let used = pool.length;
let msecs = 0;
let seq = 0;

/** A UUID of version 7. Those of one process are in the order of their making, even if its clock goes back. */
export function timeOrderedId(): string {
  if (used === pool.length) randomFillSync(pool, (used = 0));
  const random = pool.subarray(used, (used += ID_BYTES));
  const now = Date.now();
  // The counter has 32 bits, and starts in their lower half. `v7` takes the rest of the id from the last six bytes.
  seq = now > msecs ? random.readUInt32BE() >>> 1 : seq + 1;
  msecs = Math.max(msecs, now);
  return v7({ msecs, seq, random });
}
