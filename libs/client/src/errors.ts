import type { ProblemDetails } from '@coneyard/models';

/** The server refused a request, or failed at it. */
export class ApiError extends Error {
  override readonly name = 'ApiError';
  /** The HTTP status. */
  readonly status: number;
  /** The path of the offending value. */
  readonly field?: string;
  /** The line of the offending text, from 1. */
  readonly line?: number;
  /** The server's setting whose limit was passed. */
  readonly limit?: string;

  constructor({ status, detail, field, line, limit }: Omit<ProblemDetails, 'type' | 'title'>) {
    super(detail);
    this.status = status;
    this.field = field;
    this.line = line;
    this.limit = limit;
  }
}

/** No whole answer came from a Coneyard server. */
export class ConnectionError extends Error {
  override readonly name = 'ConnectionError';
}

/** An argument that could not be sent. */
export class ArgumentError extends TypeError {}

const UNAVAILABLE = [502, 503, 504];

/** Whether the server, or something that it needs, is away. */
export function isOutage(error: unknown): boolean {
  return (
    error instanceof ConnectionError || (error instanceof ApiError && UNAVAILABLE.includes(error.status))
  );
}
