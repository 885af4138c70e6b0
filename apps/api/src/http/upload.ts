import { createHash } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { parseJson, readText } from '@coneyard/formats';
import { InputError, parseWith } from '@coneyard/models';
import type { Config } from '@coneyard/runtime';
import type { Idempotency } from '@coneyard/store';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { z } from 'zod';
import { Budget } from '../budget.js';
import { HttpProblem } from './problem.js';
import { fromRequest } from './route.js';

/** A request's body, unread. */
export interface Upload {
  bytes: Uint8Array;
  once?: Idempotency;
}

/** Bodies up to this size never wait for memory. */
const FREE_BYTES = 2 ** 20;
/** How many bodies of the largest size are held at once. Others wait, unread. */
const LARGEST_BODIES = 2;
const SMALL_JSON_BYTES = 64 * 1024;
const IDEMPOTENCY_KEY = /^[\x20-\x7e]{1,255}$/;
const NO_UPLOAD: Upload = { bytes: new Uint8Array(0) };

export const Upload = fromRequest(({ body }) => body ?? NO_UPLOAD);

/** Parses a short JSON body without a thread. No body is an empty object. */
export function smallJson<T>({ bytes }: Upload, schema: z.ZodType<T>): T {
  const text = bytes.length > SMALL_JSON_BYTES || bytes[0] === 0x1f ? undefined : readText(bytes);
  if (text === undefined) throw new InputError(`expected plain JSON of up to ${SMALL_JSON_BYTES} bytes`);
  return parseWith(schema, text.trim() ? parseJson(text) : {});
}

function idempotencyKeyOf({ headers, routeOptions }: FastifyRequest): string | undefined {
  const key = routeOptions.config.rules?.idempotent ? headers['idempotency-key']?.toString() : undefined;
  if (key === undefined || IDEMPOTENCY_KEY.test(key)) return key;
  throw new InputError('needs 1 to 255 printable ASCII characters', { field: 'Idempotency-Key' });
}

class BodyReader {
  private readonly memory: Budget;

  constructor(private readonly maxBytes: number) {
    this.memory = new Budget(LARGEST_BODIES * maxBytes);
  }

  async read(request: FastifyRequest, reply: FastifyReply): Promise<Upload> {
    const { headers, raw, url } = request;
    if (headers['content-type']?.startsWith('multipart/')) {
      throw new HttpProblem(415, 'send the file itself as the body, as curl --data-binary does, not a form');
    }
    const key = idempotencyKeyOf(request);
    const hash = key === undefined ? undefined : createHash('sha256').update(`${url}\n`);
    const declared = Number(headers['content-length'] ?? NaN);
    if (declared > this.maxBytes) throw this.tooLarge();

    // Chunks are copied as they come, since joining them at the end would hold up the event loop.
    let bytes = await this.allocate(declared >= 0 ? declared : Math.min(FREE_BYTES, this.maxBytes), reply);
    let length = 0;
    try {
      for await (const chunk of raw.iterator({ destroyOnReturn: false })) {
        if (length + chunk.length > this.maxBytes) throw this.tooLarge();
        if (length + chunk.length > bytes.length) {
          const larger = await this.allocate(this.maxBytes, reply);
          bytes.copy(larger, 0, 0, length);
          bytes = larger;
        }
        length += chunk.copy(bytes, length);
        hash?.update(chunk);
      }
    } catch (error) {
      raw.resume();
      throw error instanceof HttpProblem ? error : new InputError('the upload was cut off');
    }
    const once = key === undefined ? undefined : { key, requestHash: hash?.digest('hex') ?? '' };
    return { bytes: bytes.subarray(0, length), once };
  }

  /** Pages that are never written cost no memory. */
  private async allocate(size: number, { raw: response }: FastifyReply): Promise<Buffer> {
    if (size > FREE_BYTES) {
      const release = await this.memory.take(size);
      if (response.closed) release();
      else response.once('close', release);
    }
    return Buffer.allocUnsafeSlow(size);
  }

  private tooLarge(): HttpProblem {
    return new HttpProblem(413, `the body is over the limit of ${this.maxBytes} bytes`, {
      limit: 'maxBodyBytes',
    });
  }
}

/** Every body reaches its handler as bytes, whatever its declared type: formats are told by their content. */
export function acceptUploads(server: FastifyInstance, { maxBodyBytes }: Config): void {
  const reader = new BodyReader(maxBodyBytes);
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('*', (_request: FastifyRequest, _body: IncomingMessage, done) => done(null));
  server.addHook('preHandler', async (request, reply) => {
    if (request.routeOptions.config.rules?.body) request.body = await reader.read(request, reply);
  });
}
