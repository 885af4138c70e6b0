import { Readable } from 'node:stream';
import { StreamableFile } from '@nestjs/common';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyReply } from 'fastify';

export const JSON_TYPE = 'application/json; charset=utf-8';
export const TEXT_TYPE = 'text/plain; charset=utf-8';

class ReadyBytes extends StreamableFile {
  constructor(
    readonly bytes: Uint8Array,
    options: StreamableFile['options'],
  ) {
    super(bytes, options);
  }
}

/** Sends bytes that are at hand in one write. Nest would pipe them through two streams. */
export class SendingAdapter extends FastifyAdapter {
  override reply(reply: FastifyReply, body: unknown, status?: number): ReturnType<FastifyAdapter['reply']> {
    if (!(body instanceof ReadyBytes)) return super.reply(reply, body, status);
    const { type, disposition } = body.getHeaders();
    reply.header('content-type', type);
    if (disposition) reply.header('content-disposition', disposition);
    return super.reply(reply, body.bytes, status);
  }
}

/** A reply whose text is ready, so that the event loop never parses or prints it. */
export function ready(text: Uint8Array | Readable, type = JSON_TYPE, fileName?: string): StreamableFile {
  const options = { type, disposition: fileName && `attachment; filename="${fileName}"` };
  return text instanceof Readable ? new StreamableFile(text, options) : new ReadyBytes(text, options);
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
