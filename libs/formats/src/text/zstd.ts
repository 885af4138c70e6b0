import { InputError, LimitError } from '@coneyard/models';
import { Decompress } from 'fzstd';

export const ZSTD_MAGIC = [0x28, 0xb5, 0x2f, 0xfd];
/**
 * The decoder moves its whole window once per block, so a few bytes could keep it busy for hours. This many moves for
 * each byte allowed are what full blocks take with the window of zstd's level 19.
 */
const MOVES_PER_BYTE = 64;
/** What the zstd command unpacks without being asked to. */
const LARGEST_WINDOW = 2 ** 27;
const BLOCK_BYTES = 2 ** 17;
const RUN_LENGTH_BLOCK = 1;

function damaged(reason: string): never {
  throw new InputError(`the zstd data is damaged: ${reason}`);
}

/** The frame that begins at `start`, from its headers alone (RFC 8878, section 3.1.1). */
function measureFrame(bytes: Buffer, start: number): { end: number; window: number; blocks: number } {
  const read = (at: number, length: number) =>
    at + length <= bytes.length ? bytes.readUIntLE(at, length) : damaged('it is cut short');
  if (!ZSTD_MAGIC.every((byte, i) => bytes[start + i] === byte)) damaged('a frame has the wrong signature');
  const flags = read(start + 4, 1);
  const isSingleSegment = (flags & 0x20) !== 0;
  const sizeAt = start + (isSingleSegment ? 5 : 6) + [0, 1, 2, 4][flags & 3];
  const sizeBytes = [isSingleSegment ? 1 : 0, 2, 4, 8][flags >> 6];
  const descriptor = read(start + 5, 1);
  const window = isSingleSegment
    ? read(sizeAt, Math.min(sizeBytes, 6))
    : 2 ** (10 + (descriptor >> 3)) * (1 + (descriptor & 7) / 8);

  let [end, blocks] = [sizeAt + sizeBytes, 0];
  for (let isLast = false; !isLast; blocks++) {
    const header = read(end, 3);
    isLast = (header & 1) === 1;
    end += 3 + (((header >> 1) & 3) === RUN_LENGTH_BLOCK ? 1 : header >> 3);
  }
  if (flags & 4) end += 4;
  if (end > bytes.length) damaged('it is cut short');
  return { end, window, blocks };
}

/** Unpacking stops as soon as `maxBytes` is passed, since a frame need not state its size. */
export function unzstd(content: Uint8Array, maxBytes: number): Uint8Array {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  const chunks: Uint8Array[] = [];
  let [length, moved] = [0, 0];
  const keep = (chunk: Uint8Array) => {
    if ((length += chunk.length) > maxBytes) throw new LimitError('maxBytes', maxBytes);
    if (chunk.length > 0) chunks.push(chunk);
  };
  for (let start = 0; start < bytes.length;) {
    const { end, window, blocks } = measureFrame(bytes, start);
    if (window > LARGEST_WINDOW)
      throw new InputError('the zstd window is too large; compress without --long');
    if ((moved += window * blocks) > MOVES_PER_BYTE * (maxBytes + BLOCK_BYTES))
      throw new LimitError('maxBytes', maxBytes);
    try {
      new Decompress(keep).push(bytes.subarray(start, end), true);
    } catch (error) {
      if (error instanceof LimitError) throw error;
      damaged((error as Error).message);
    }
    start = end;
  }
  return Buffer.concat(chunks, length);
}
