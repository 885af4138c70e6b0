import { buffer } from 'node:stream/consumers';
import { InputError } from '@coneyard/models';
import yauzl from 'yauzl';

const MOST_ENTRIES = 20_000;

/**
 * The files of a zip archive, by path. `spend` is told each one's size before it is unpacked, and may throw; an entry
 * that is larger than it claims is refused as soon as that shows.
 */
export async function unzip(
  bytes: Uint8Array,
  spend: (bytes: number) => void,
): Promise<Map<string, Uint8Array>> {
  const files = new Map<string, Uint8Array>();
  try {
    const archive = await yauzl.fromBufferPromise(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    if (archive.entryCount > MOST_ENTRIES)
      throw new InputError(`the zip file holds more than ${MOST_ENTRIES} files`);
    for await (const entry of archive.eachEntry()) {
      // Folders, and what macOS adds.
      if (/\/$|^__MACOSX\/|(?:^|\/)\.DS_Store$/.test(entry.fileName)) continue;
      spend(entry.uncompressedSize);
      files.set(entry.fileName, await buffer(await archive.openReadStreamPromise(entry)));
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`the workbook or zip file cannot be unpacked: ${(error as Error).message}`);
  }
  return files;
}
