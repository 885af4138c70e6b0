import { on } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { InputError } from '@coneyard/models';
import type { Config } from '@coneyard/runtime';
import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { HttpProblem } from '../http/problem.js';
import { CONFIG } from '../tokens.js';
import { UploadMemory, type Holding } from './upload-memory.js';

/** Bodies up to this size never wait for memory. */
const FREE_BYTES = 2 ** 20;
/** Up to this size, the machinery for pausing and cutting off an upload would cost more than the rest of its request. */
const SMALL_BYTES = 2 ** 16;

const cutOff = () => new InputError('the upload was cut off');

function readSmall(request: IncomingMessage, onChunk?: (chunk: Buffer) => void): Promise<Buffer> {
  const chunks: Buffer[] = [];
  return new Promise((resolve, reject) => {
    request.on('data', (chunk: Buffer) => {
      chunks.push(chunk);
      onChunk?.(chunk);
    });
    request.on('end', () => resolve(Buffer.concat(chunks)));
    request.on('close', () => request.readableEnded || reject(cutOff()));
  });
}

/** Reads request bodies, within the limit on one and the memory for all. */
@Injectable()
export class BodyReader {
  private readonly maxBytes: number;
  private readonly memory: UploadMemory;

  constructor(@Inject(CONFIG) { maxBodyBytes }: Config) {
    this.maxBytes = maxBodyBytes;
    this.memory = new UploadMemory(maxBodyBytes);
  }

  /** The body's memory counts as held until the reply has been sent. */
  async read({ request, raw: response }: FastifyReply, onChunk?: (chunk: Buffer) => void): Promise<Buffer> {
    const { headers, raw } = request;
    const declared = Number(headers['content-length'] ?? NaN);
    if (declared > this.maxBytes) throw this.tooLarge();
    if (raw.destroyed) throw cutOff();
    if (declared <= SMALL_BYTES) return readSmall(raw, onChunk);
    const longest = declared >= 0 ? declared : this.maxBytes;

    const stop = new AbortController();
    const holding: Holding = {
      bytes: 0,
      cutOff: () => stop.abort(new HttpProblem(408, 'the upload stalled while others waited; send it again')),
    };
    // Chunks are copied as they come, since joining them at the end would hold up the event loop.
    let bytes = Buffer.allocUnsafeSlow(Math.min(longest, FREE_BYTES));
    let length = 0;
    try {
      const chunks = on(raw, 'data', { signal: stop.signal, close: ['end'], highWaterMark: 1 });
      for await (const [chunk] of chunks as AsyncIterable<[Buffer]>) {
        if (length + chunk.length > this.maxBytes) throw this.tooLarge();
        if (length + chunk.length > bytes.length) {
          response.once('close', () => {
            stop.abort(null);
            this.memory.release(holding);
          });
          if (response.closed) stop.abort(null);
          // Pages that are never written cost no memory.
          const larger = Buffer.allocUnsafeSlow(longest);
          bytes.copy(larger, 0, 0, length);
          bytes = larger;
        }
        if (bytes.length > FREE_BYTES) await this.memory.grow(holding, length + chunk.length, stop.signal);
        length += chunk.copy(bytes, length);
        onChunk?.(chunk);
      }
    } catch (error) {
      raw.resume();
      const cause = stop.signal.aborted ? stop.signal.reason : error;
      throw cause instanceof HttpProblem ? cause : cutOff();
    }
    holding.progress = undefined;
    return bytes.subarray(0, length);
  }

  private tooLarge(): HttpProblem {
    return new HttpProblem(413, `the body is over the limit of ${this.maxBytes} bytes`, {
      limit: 'maxBodyBytes',
    });
  }
}
