import { STATUS_CODES } from 'node:http';
import { InputError, type Limits, type ProblemDetails } from '@coneyard/models';
import { occasionalWarning, SETTINGS, type Config, type Logger } from '@coneyard/runtime';
import { DocumentGoneError, isDiskFull, isOutage } from '@coneyard/store';
import { Catch, HttpException, Inject, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { LIMIT_SETTINGS } from '../limits.js';
import { LOGGER } from '../tokens.js';

export const PROBLEM_TYPE = 'application/problem+json';
const OUTAGE_RETRY_SECONDS = 2;

interface Particulars extends Pick<ProblemDetails, 'field' | 'line'> {
  /** The setting whose limit was passed. */
  limit?: keyof Config;
  retryAfterSeconds?: number;
}

/** A refusal with a status of its own. An InputError is a 400 without it. */
export class HttpProblem extends Error {
  override readonly name = 'HttpProblem';

  constructor(
    readonly status: number,
    detail: string,
    readonly particulars: Particulars = {},
  ) {
    super(particulars.limit ? `${detail} (${SETTINGS[particulars.limit].env})` : detail);
  }
}

/** Also for what belongs to another project, which must look no different. */
export function notFound(what: string): HttpProblem {
  return new HttpProblem(404, `there is no such ${what}`);
}

export function unavailable(detail: string): HttpProblem {
  return new HttpProblem(503, detail, { retryAfterSeconds: OUTAGE_RETRY_SECONDS });
}

function fromInputError({ message, field, line, limit }: InputError & { limit?: keyof Limits }): HttpProblem {
  if (!limit) return new HttpProblem(400, message, { field, line });
  return new HttpProblem(413, message.replace(` (${limit})`, ''), {
    field,
    line,
    limit: LIMIT_SETTINGS[limit],
  });
}

/** The errors that Nest and Fastify raise for a request they cannot route or read. */
function fromFramework(error: unknown): HttpProblem | undefined {
  if (!(error instanceof Error)) return undefined;
  const status = error instanceof HttpException ? error.getStatus() : Object(error).statusCode;
  if (status === 404) return notFound('route; /docs lists them');
  return status >= 400 && status < 500 ? new HttpProblem(status, error.message) : undefined;
}

export function sendProblem(reply: FastifyReply, { status, message, particulars }: HttpProblem): void {
  const { field, line, limit, retryAfterSeconds } = particulars;
  const document: ProblemDetails = {
    type: 'about:blank',
    title: STATUS_CODES[status] ?? 'Error',
    status,
    detail: message,
    field: field || undefined,
    line,
    limit: limit && SETTINGS[limit].env,
  };
  if (retryAfterSeconds) reply.header('retry-after', retryAfterSeconds);
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  // Closing on a client that is still sending would reset the connection before it has read the reason.
  reply.removeHeader('connection').removeHeader('content-disposition');
  void reply.code(status).type(PROBLEM_TYPE).send(JSON.stringify(document));
}

/** Answers every failure with an RFC 9457 problem document. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  private readonly warnOfOutage: (error: unknown) => void;

  constructor(@Inject(LOGGER) private readonly logger: Logger) {
    this.warnOfOutage = occasionalWarning(logger, 'Postgres is not answering');
  }

  catch(error: unknown, host: ArgumentsHost): void {
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    sendProblem(reply, this.problemOf(error, reply));
  }

  private problemOf(err: unknown, { request }: FastifyReply): HttpProblem {
    if (err instanceof HttpProblem) return err;
    if (err instanceof InputError) return fromInputError(err);
    if (err instanceof DocumentGoneError) return new HttpProblem(404, err.message);
    if (isOutage(err)) {
      this.warnOfOutage(err);
      if (isDiskFull(err))
        return unavailable("the database's disk is full, and nothing of this request was stored");
      return unavailable('the database is not available; try again shortly');
    }
    const refusal = fromFramework(err);
    if (refusal) return refusal;
    this.logger.error({ err, method: request.method, route: request.routeOptions.url }, 'a request failed');
    return new HttpProblem(500, "the request failed unexpectedly; the server's log has the cause");
  }
}
