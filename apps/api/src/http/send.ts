import { Readable } from 'node:stream';
import { StreamableFile } from '@nestjs/common';

export const JSON_TYPE = 'application/json; charset=utf-8';
export const TEXT_TYPE = 'text/plain; charset=utf-8';

/** A reply whose text is ready, so that the event loop never parses or prints it. */
export function ready(text: Uint8Array | Readable, type = JSON_TYPE, fileName?: string): StreamableFile {
  const options = { type, disposition: fileName && `attachment; filename="${fileName}"` };
  return text instanceof Readable ? new StreamableFile(text, options) : new StreamableFile(text, options);
}

/** An object's JSON with one more field, whose own JSON text is ready. */
export function withField(object: object, key: string, text: Uint8Array | Readable): Uint8Array | Readable {
  const [head, tail] = [Buffer.from(`${JSON.stringify(object).slice(0, -1)},"${key}":`), Buffer.from('}')];
  if (!(text instanceof Readable)) return Buffer.concat([head, text, tail]);
  async function* joined(middle: Readable) {
    yield head;
    yield* middle;
    yield tail;
  }
  return Readable.from(joined(text), { objectMode: false });
}
