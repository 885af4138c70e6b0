import { InputError, quote } from '@coneyard/models';

const BLOCK_BYTES = 512;
const FIRST_MEMBER = Buffer.from('Task/INFO\0');
/** Where the fields of a USTAR header start and end. */
const NAME = [0, 100] as const;
const SIZE = [124, 136] as const;
const CHECKSUM = [148, 156] as const;
const BLANK = 0x20;

export function isBinaryTask(bytes: Uint8Array): boolean {
  return FIRST_MEMBER.equals(bytes.subarray(0, FIRST_MEMBER.length));
}

function damaged(reason: string): never {
  throw new InputError(`the task file is damaged: ${reason}`);
}

/** The members of a binary task, which is a USTAR archive. They share the memory of `content`. */
export function membersOfArchive(content: Uint8Array): Map<string, Buffer> {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  const members = new Map<string, Buffer>();
  for (let at = 0; ;) {
    const header = bytes.subarray(at, at + BLOCK_BYTES);
    // Members are left out when they are empty, so only the closing block shows that none was lost.
    if (header.length < BLOCK_BYTES) damaged('it is cut short');
    if (header.every((byte) => byte === 0)) return members;
    const text = (field: readonly [number, number]) => header.toString('latin1', ...field).split('\0')[0];
    const isInChecksum = (i: number) => i >= CHECKSUM[0] && i < CHECKSUM[1];
    const checksum = header.reduce((sum, byte, i) => sum + (isInChecksum(i) ? BLANK : byte), 0);
    const [name, size] = [text(NAME), parseInt(text(SIZE), 8)];
    if (checksum !== parseInt(text(CHECKSUM), 8) || !(size >= 0)) damaged(`bad header at byte ${at}`);
    if (members.has(name)) damaged(`it holds ${quote(name)} twice`);
    at += BLOCK_BYTES;
    members.set(name, bytes.subarray(at, at + size));
    at += Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES;
  }
}
