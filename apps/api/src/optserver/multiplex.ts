// The stream that carries a log and then an answer to MOSEK's clients.

export const MULTIPLEX_TYPE = 'application/x-mosek-multiplex';

/** A frame begins with a big-endian 16-bit word: its length, and in the top bit whether it ends the message. */
const LONGEST_FRAME = 0x7fff;
const LAST_FRAME = 0x8000;

/** A message is its kind, lines of `key:value`, an empty line and its body, cut into frames. */
export function* framesOf(
  kind: 'log' | 'ok' | 'fail',
  keys: Record<string, string>,
  body: Uint8Array | string,
): Generator<Uint8Array> {
  const lines = [kind, ...Object.entries(keys).map(([key, value]) => `${key}:${value}`)];
  const bytes = typeof body === 'string' ? Buffer.from(body) : body;
  let head = Buffer.from(`${lines.join('\n')}\n\n`);
  for (let start = 0, isLast = false; !isLast; head = Buffer.alloc(0)) {
    const piece = bytes.subarray(start, (start += LONGEST_FRAME - head.length));
    isLast = start >= bytes.length;
    const word = Buffer.alloc(2);
    word.writeUInt16BE(head.length + piece.length + (isLast ? LAST_FRAME : 0));
    yield Buffer.concat([word, head, piece]);
  }
}
