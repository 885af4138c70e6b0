import zlib from 'node:zlib';
import { InputError, enforceLimit, LimitError, resolveLimits, type Limits } from '@coneyard/models';
import { unzstd, ZSTD_MAGIC } from './zstd.js';

const GZIP_MAGIC = [0x1f, 0x8b];
const OTHER_ARCHIVES: Record<string, number[]> = {
  zip: [0x50, 0x4b, 0x03, 0x04],
  bzip2: [0x42, 0x5a, 0x68, 0x39, 0x31, 0x41],
  xz: [0xfd, 0x37, 0x7a, 0x58, 0x5a],
};
/** Bytes examined to recognise UTF-16 that has no byte-order mark. */
const SAMPLE_BYTES = 512;
/** Windows-1252's characters for bytes 0x80 to 0x9f, where Latin-1 has controls. */
const WINDOWS_1252_EXTRAS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const UTF8_LETTER_OR_EXTRA =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\x9f]/g;

const STRICT_UTF8 = new TextDecoder('utf-8', { fatal: true });

const startsWith = (bytes: Uint8Array, magic: number[]) => magic.every((byte, i) => bytes[i] === byte);

function wideEncoding(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, [0xff, 0xfe, 0, 0]) || startsWith(bytes, [0, 0, 0xfe, 0xff])) {
    throw new InputError('the text is in UTF-32; save it as UTF-8 or UTF-16');
  }
  if (startsWith(bytes, [0xff, 0xfe])) return 'utf-16le';
  if (startsWith(bytes, [0xfe, 0xff])) return 'utf-16be';
  // Mostly-ASCII text in UTF-16 has a zero in every other byte.
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  if (!sample.includes(0)) return undefined;
  const zeros = [0, 0];
  sample.forEach((byte, i) => (zeros[i % 2] += byte === 0 ? 1 : 0));
  if (Math.abs(zeros[0] - zeros[1]) <= sample.length / 4) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** Text from UTF-8 or UTF-16, with or without a byte-order mark. Bytes that are neither count as Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const wide = wideEncoding(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  try {
    return STRICT_UTF8.decode(bytes);
  } catch {
    const body = startsWith(bytes, [0xef, 0xbb, 0xbf]) ? bytes.subarray(3) : bytes;
    // One stray byte must not garble the rest of a file in UTF-8.
    return Buffer.from(body).toString('latin1').replace(UTF8_LETTER_OR_EXTRA, characterOf);
  }
}

function characterOf(bytes: string): string {
  return bytes.length > 1
    ? Buffer.from(bytes, 'latin1').toString()
    : WINDOWS_1252_EXTRAS[bytes.charCodeAt(0) - 0x80];
}

/** The content of a plain, gzip or zstd file. Unpacking stops as soon as `maxBytes` is passed. */
export function unpack(bytes: Uint8Array, limits?: Partial<Limits>): Uint8Array {
  const resolved = resolveLimits(limits);
  if (startsWith(bytes, ZSTD_MAGIC)) return unzstd(bytes, resolved.maxBytes);
  if (!startsWith(bytes, GZIP_MAGIC)) {
    const archive = Object.keys(OTHER_ARCHIVES).find((name) => startsWith(bytes, OTHER_ARCHIVES[name]));
    if (archive) throw new InputError(`this is a ${archive} file; unpack it first, or compress it with gzip`);
    enforceLimit(resolved, 'maxBytes', bytes.length);
    return bytes;
  }
  try {
    return zlib.gunzipSync(bytes, { maxOutputLength: resolved.maxBytes });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') throw new LimitError('maxBytes', resolved.maxBytes);
    throw new InputError(`the gzip data is damaged: ${message}`);
  }
}

/** The text of a file as people save it: plain or compressed, in any encoding that `decodeText` knows. */
export function readText(bytes: Uint8Array, limits?: Partial<Limits>): string {
  return decodeText(unpack(bytes, limits));
}
