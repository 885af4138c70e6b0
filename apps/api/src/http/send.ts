import { Readable } from 'node:stream';
import { StreamableFile } from '@nestjs/common';

export const JSON_TYPE = 'application/json; charset=utf-8';
export const TEXT_TYPE = 'text/plain; charset=utf-8';

/** A reply whose text is ready, so that the event loop never parses or prints it. */
export function ready(text: Uint8Array | Readable, type = JSON_TYPE, fileName?: string): StreamableFile {
  const options = { type, disposition: fileName && `attachment; filename="${fileName}"` };
  return text instanceof Readable ? new StreamableFile(text, options) : new StreamableFile(text, options);
}
