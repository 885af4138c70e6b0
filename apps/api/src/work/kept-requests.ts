import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { WorkInfo } from '@coneyard/models';
import { Store } from '@coneyard/store';
import { Injectable, type StreamableFile } from '@nestjs/common';
import { HttpProblem } from '../http/problem.js';
import { ready } from '../http/send.js';
import { Threads } from '../threads/threads.js';
import type { RequestSource } from '../writers/requests.js';

const COMPRESS_FROM_BYTES = 4096;
/** The first bytes of gzip and zstd, with which no JSON begins. */
const COMPRESSED = [0x1f, 0x28];

/** A request's body as it is stored beside the work. */
export async function keepRequest(body: Uint8Array): Promise<Uint8Array> {
  if (body.length < COMPRESS_FROM_BYTES || COMPRESSED.includes(body[0])) return body;
  return promisify(gzip)(body, { level: 1, chunkSize: 2 ** 20 });
}

/** Gives back what a job or a sweep was asked, fit to submit again. */
@Injectable()
export class KeptRequests {
  constructor(
    private readonly store: Store,
    private readonly threads: Threads,
  ) {}

  async text(project: string, what: 'job' | 'sweep', work: WorkInfo): Promise<StreamableFile> {
    const { name, priority, labels, options, notify } = work;
    const particulars = { name: name ?? undefined, priority, labels, options, notify: notify ?? undefined };
    return ready(
      await this.threads.run(project, 'requestText', { ...(await this.source(what, work)), particulars }),
    );
  }

  private async source(what: 'job' | 'sweep', { id, kind }: WorkInfo): Promise<RequestSource> {
    const { documents } = this.store;
    // A problem is its own request, and is not stored twice.
    if (what === 'job' && kind === 'problem') return { problem: await documents.read(id, 'problem') };
    const first = await documents.firstPart(id, 'request');
    if (first) return { body: await documents.read(id, 'request', first) };
    const outline = await documents.firstPart(id, 'outline');
    if (outline)
      return {
        outline: await documents.read(id, 'outline', outline),
        model: await documents.read(id, what === 'job' ? 'portfolio' : 'template'),
      };
    throw new HttpProblem(
      404,
      `the request was not kept: this ${what} was stored by a release that did not keep requests`,
    );
  }
}
