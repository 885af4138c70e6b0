import { ApiError, ArgumentError, ConnectionError, isOutage } from './errors.js';

export interface ClientOptions {
  /** Default: where `coneyard up` listens. */
  url?: string;
  apiKey?: string;
  /** How often to repeat a request that is safe to repeat, while the server is away or busy. Default 3. */
  retries?: number;
  fetch?: typeof fetch;
}

export interface CallOptions {
  signal?: AbortSignal;
}

export interface Call extends CallOptions {
  method?: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  query?: object;
  /** Text and bytes are sent as they are, anything else as JSON. */
  body?: string | object;
  contentType?: string;
  idempotencyKey?: string;
  /** Sending it twice does no more than sending it once. True of every GET. */
  repeatable?: boolean;
  /** How long the server was asked to hold its answer. */
  holdSeconds?: number;
}

const DEFAULT_URL = 'http://127.0.0.1:8080';
const FIRST_PAUSE_MS = 200;
const LONGEST_PAUSE_MS = 30_000;
/** For an answer to begin. An upload has no limit, since its time depends on its size. */
const ANSWER_SECONDS = 120;
const TOO_MANY_REQUESTS = 429;
const OPEN_BOUNDS = new Map<string | number, number>([
  ['lower', -Infinity],
  ['minWeight', -Infinity],
  ['upper', Infinity],
  ['maxWeight', Infinity],
]);
const NETWORK_FAULTS: Record<string, string> = {
  ECONNREFUSED: 'nothing is listening there',
  ENOTFOUND: 'the host name is unknown',
  ECONNRESET: 'the connection was lost',
  UND_ERR_SOCKET: 'the connection was lost',
};

export function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const finish = () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', finish);
      if (signal?.aborted) reject(signal.reason);
      else resolve();
    };
    const timer = setTimeout(finish, milliseconds);
    signal?.addEventListener('abort', finish);
  });
}

/** A tag for a route's path, which keeps each value within its own segment. */
export function path(fixed: TemplateStringsArray, ...values: (string | number)[]): string {
  const segments = values.map((value) => {
    // No escaping keeps a URL from resolving these to another route.
    if (/^\.{0,2}$/.test(String(value))) throw new ArgumentError(`"${value}" is not a name or an id`);
    return encodeURIComponent(value);
  });
  return String.raw(fixed, ...segments);
}

function baseUrl(text: string): string {
  const whole = text.includes('://') ? text : `http://${text}`;
  const url = URL.canParse(whole) ? new URL(whole) : undefined;
  // The text is not repeated, since it may hold a password.
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw new ArgumentError(`the server's address must look like ${DEFAULT_URL}`);
  }
  return url.origin + url.pathname.replace(/\/+$/, '');
}

function searchOf(query: object = {}): string {
  const search = new URLSearchParams();
  for (const [name, given] of Object.entries(query)) {
    const isPairs = typeof given === 'object' && given !== null && !Array.isArray(given);
    const values = isPairs ? Object.entries(given).map((pair) => pair.join('=')) : [given].flat();
    for (const value of values) if (value != null) search.append(name, String(value));
  }
  return search.size > 0 ? `?${search}` : '';
}

function encode({ body, contentType }: Call): { body?: BodyInit; type?: string } {
  if (body === undefined) return {};
  // fetch writes a form's type itself, with the boundary.
  if (body instanceof FormData) return { body };
  const isRaw =
    typeof body === 'string' ||
    body instanceof Blob ||
    body instanceof ArrayBuffer ||
    ArrayBuffer.isView(body);
  if (isRaw) return { body: body as BodyInit, type: contentType ?? 'application/octet-stream' };
  refuseNonFinite(body, '');
  return { body: JSON.stringify(body), type: 'application/json' };
}

/** JSON writes these as `null`, which as a bound means "none". Only an infinity on the open side means the same. */
function refuseNonFinite(value: object, key: string, open?: number): void {
  for (const name of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    const entry = Reflect.get(value, name);
    const isNested = typeof entry === 'object' && entry !== null;
    if (!isNested && (typeof entry !== 'number' || Number.isFinite(entry))) continue;
    const field = typeof name === 'number' ? `${key}[${name}]` : key ? `${key}.${name}` : name;
    const allowed = open ?? OPEN_BOUNDS.get(name);
    if (isNested) refuseNonFinite(entry, field, allowed);
    else if (entry !== allowed) throw new ArgumentError(`${field} is ${entry}`);
  }
}

function causeOf(error: unknown): string {
  const { code = '', message, cause, errors } = error as Error & { code?: string; errors?: unknown[] };
  const deeper = cause ?? errors?.[0];
  return NETWORK_FAULTS[code] ?? (deeper ? causeOf(deeper) : message.trim());
}

/** Sends requests, repeats those that can be repeated, and turns every failure into one of two errors. */
export class Transport {
  readonly url: string;
  private readonly authorization?: string;
  private readonly retries: number;
  private readonly fetch: typeof fetch;

  constructor({ url, apiKey, retries = 3, fetch: customFetch }: ClientOptions) {
    this.url = baseUrl(url?.trim() || DEFAULT_URL);
    const key = apiKey?.trim();
    if (key && !/^[!-~]+$/.test(key)) throw new ArgumentError('the API key holds characters that no key has');
    this.authorization = key ? `Bearer ${key}` : undefined;
    this.retries = retries;
    this.fetch = customFetch ?? ((...request) => fetch(...request));
  }

  json<Reply>(route: string, call: Call = {}): Promise<Reply> {
    return this.send(route, call, async (response) => {
      if (!response.headers.get('content-type')?.includes('json'))
        throw new Error('it is not a Coneyard server');
      return response.json();
    });
  }

  text(route: string, call: Call = {}): Promise<string> {
    return this.send(route, call, (response) => response.text());
  }

  /** A stream that fails with a ConnectionError if the answer is cut short. */
  async stream(route: string, call: Call = {}): Promise<ReadableStream<Uint8Array>> {
    const reader = await this.send(route, call, async ({ body }) =>
      (body ?? new Blob().stream()).getReader(),
    );
    return new ReadableStream({
      pull: async (controller) => {
        const { done, value } = await reader.read().catch((cause) => {
          call.signal?.throwIfAborted();
          throw new ConnectionError(`the answer from ${this.url} was cut short`, { cause });
        });
        if (done) controller.close();
        else controller.enqueue(value);
      },
      cancel: (reason) => reader.cancel(reason),
    });
  }

  private async send<Reply>(
    route: string,
    call: Call,
    read: (response: Response) => Promise<Reply>,
  ): Promise<Reply> {
    const { method = 'GET', idempotencyKey, signal } = call;
    const repeatable = method === 'GET' || call.repeatable || idempotencyKey !== undefined;
    const { body, type } = encode(call);
    const headers = new Headers();
    if (type) headers.set('content-type', type);
    if (this.authorization) headers.set('authorization', this.authorization);
    if (idempotencyKey !== undefined) {
      if (!/^[ -~]+$/.test(idempotencyKey))
        throw new ArgumentError('an idempotency key must be printable ASCII');
      headers.set('idempotency-key', idempotencyKey);
    }

    for (let attempt = 0; ; attempt++) {
      let pauseMs = FIRST_PAUSE_MS * 2 ** attempt;
      try {
        const response = await this.begin(
          this.url + route + searchOf(call.query),
          { method, headers, body },
          call,
        );
        if (response.ok) return await read(response);
        pauseMs = Number(response.headers.get('retry-after')) * 1000 || pauseMs;
        throw await this.refusal(response);
      } catch (cause) {
        signal?.throwIfAborted();
        const error =
          cause instanceof ApiError
            ? cause
            : new ConnectionError(`cannot reach ${this.url}: ${causeOf(cause)}`, { cause });
        // A request that was turned away as one too many has done nothing.
        const isTurnedAway = error instanceof ApiError && error.status === TOO_MANY_REQUESTS;
        if (attempt >= this.retries || !(isTurnedAway || (repeatable && isOutage(error)))) throw error;
      }
      await pause(Math.min(pauseMs, LONGEST_PAUSE_MS), signal);
    }
  }

  private async begin(url: string, init: RequestInit, { signal, holdSeconds = 0 }: Call): Promise<Response> {
    const silence = new AbortController();
    const seconds = ANSWER_SECONDS + holdSeconds;
    const giveUp = () => silence.abort(new Error(`no answer in ${seconds} seconds`));
    const timer = init.body === undefined ? setTimeout(giveUp, seconds * 1000) : undefined;
    try {
      return await this.fetch(url, {
        ...init,
        signal: AbortSignal.any([silence.signal, ...(signal ? [signal] : [])]),
      });
    } finally {
      clearTimeout(timer);
    }
  }

  private async refusal(response: Response): Promise<ApiError> {
    const { status, statusText } = response;
    // A proxy in front of the server answers with a page of its own.
    const problem = await response.json().catch(() => undefined);
    if (typeof problem?.detail === 'string') return new ApiError({ ...problem, status });
    return new ApiError({ status, detail: `${this.url} answered ${status} ${statusText}`.trim() });
  }
}
