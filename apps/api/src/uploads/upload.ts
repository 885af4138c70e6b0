import { createHash } from 'node:crypto';
import { parseJson, readText } from '@coneyard/formats';
import { InputError, parseWith } from '@coneyard/models';
import type { Idempotency } from '@coneyard/store';
import { createParamDecorator, Injectable, type ExecutionContext, type PipeTransform } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { z } from 'zod';
import { HttpProblem } from '../http/problem.js';
import { Threads } from '../threads/threads.js';
import { BodyReader } from './body-reader.js';

/** A request's body as bytes, whatever its declared type: formats are told by their content. */
export interface Upload {
  bytes: Uint8Array;
  once?: Idempotency;
  /** The Content-Type of a multipart form, on a route that takes one. */
  formType?: string;
}

const SMALL_JSON_BYTES = 64 * 1024;
const IDEMPOTENCY_KEY = /^[\x20-\x7e]{1,255}$/;

function idempotencyKeyOf({ headers, routeOptions }: FastifyRequest): string | undefined {
  const key = routeOptions.config.rules?.idempotent ? headers['idempotency-key']?.toString() : undefined;
  if (key === undefined || IDEMPOTENCY_KEY.test(key)) return key;
  throw new InputError('needs 1 to 255 printable ASCII characters', { field: 'Idempotency-Key' });
}

/** Pipes run after guards, so the body of a request that is refused is never read. */
@Injectable()
class UploadPipe implements PipeTransform<{ reply: FastifyReply }, Promise<Upload>> {
  constructor(
    private readonly reader: BodyReader,
    private readonly threads: Threads,
  ) {}

  async transform({ reply }: { reply: FastifyReply }): Promise<Upload> {
    const { request } = reply;
    this.threads.expect(Number(request.headers['content-length'] ?? 0));
    const type = request.headers['content-type'];
    if (type?.startsWith('multipart/')) {
      const takesForms = 'multipart/form-data' in (request.routeOptions.config.rules?.body ?? {});
      if (takesForms) return { bytes: await this.reader.read(reply), formType: type };
      throw new HttpProblem(415, 'send the file itself as the body, as curl --data-binary does, not a form');
    }
    const key = idempotencyKeyOf(request);
    if (key === undefined) return { bytes: await this.reader.read(reply) };
    const hash = createHash('sha256').update(`${request.url}\n`);
    const bytes = await this.reader.read(reply, (chunk) => hash.update(chunk));
    return { bytes, once: { key, requestHash: hash.digest('hex') } };
  }
}

/** Parses a short JSON body without a thread. No body is an empty object. */
class SmallJsonPipe<T> implements PipeTransform<Upload, T> {
  constructor(private readonly schema: z.ZodType<T>) {}

  transform({ bytes }: Upload): T {
    const text =
      bytes.length > SMALL_JSON_BYTES || bytes[0] === 0x1f
        ? undefined
        : readText(bytes, { maxBytes: SMALL_JSON_BYTES });
    if (text === undefined) throw new InputError(`expected plain JSON of up to ${SMALL_JSON_BYTES} bytes`);
    return parseWith(this.schema, text.trim() ? parseJson(text) : {});
  }
}

// The reply is wrapped because it has a `then`, which would be awaited.
const Exchange = createParamDecorator((_: unknown, context: ExecutionContext) => ({
  reply: context.switchToHttp().getResponse<FastifyReply>(),
}));

export const Upload = (): ParameterDecorator => Exchange(UploadPipe);

export const SmallJson = (schema: z.ZodType): ParameterDecorator =>
  Exchange(UploadPipe, new SmallJsonPipe(schema));
