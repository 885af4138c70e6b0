import { until } from './until.js';

export interface Reply<Body = any> {
  status: number;
  headers: Headers;
  text: string;
  /** Parsed if the reply is JSON, otherwise the text. */
  body: Body;
}

type HeaderValues = Record<string, string>;
const FINAL_STATES = ['completed', 'failed', 'cancelled'];

/** A plain client that shows what the server really sent. No status makes `request` throw. */
export class Http {
  constructor(
    readonly url: string,
    private readonly headers: HeaderValues = {},
  ) {}

  withKey(key: string): Http {
    return new Http(this.url, { ...this.headers, authorization: `Bearer ${key}` });
  }

  /** Text and bytes are sent as they are, and any other body as JSON. */
  async request(method: string, path: string, body?: unknown, headers: HeaderValues = {}): Promise<Reply> {
    const isRaw = body === undefined || typeof body === 'string' || body instanceof Uint8Array;
    const response = await fetch(this.url + path, {
      method,
      headers: { ...(isRaw ? {} : { 'content-type': 'application/json' }), ...this.headers, ...headers },
      body: isRaw ? (body as BodyInit) : JSON.stringify(body),
    });
    const text = await response.text();
    const isJson = /[/+]json\b/.test(response.headers.get('content-type') ?? '') && text !== '';
    return {
      status: response.status,
      headers: response.headers,
      text,
      body: isJson ? JSON.parse(text) : text,
    };
  }

  get(path: string, headers?: HeaderValues): Promise<Reply> {
    return this.request('GET', path, undefined, headers);
  }

  post(path: string, body?: unknown, headers?: HeaderValues): Promise<Reply> {
    return this.request('POST', path, body, headers);
  }

  delete(path: string, headers?: HeaderValues): Promise<Reply> {
    return this.request('DELETE', path, undefined, headers);
  }

  /** The body of a GET that has to succeed. */
  async read(path: string): Promise<any> {
    return bodyOf(await this.get(path), 200, path);
  }

  /** The body of a POST that has to be accepted. */
  async submit(path: string, body: unknown, headers?: HeaderValues): Promise<any> {
    return bodyOf(await this.post(path, body, headers), 202, path);
  }

  /** Waits for the job or sweep at `path` to end, and returns it. */
  ended(path: string, timeoutMs?: number): Promise<any> {
    const check = async () => {
      const work = await this.read(`${path}?wait=5`);
      return FINAL_STATES.includes(work.state) && work;
    };
    return until(`${path} to end`, check, timeoutMs);
  }

  async ndjson(path: string): Promise<any[]> {
    const lines: string[] = (await this.read(path)).split('\n');
    return lines.filter(Boolean).map((line) => JSON.parse(line));
  }
}

function bodyOf(reply: Reply, expectedStatus: number, path: string): any {
  if (reply.status !== expectedStatus) throw new Error(`${path} answered ${reply.status}: ${reply.text}`);
  return reply.body;
}
