import { STATUS_CODES } from 'node:http';
import { problemDetailsSchema } from '@coneyard/models';
import {
  applyDecorators,
  createParamDecorator,
  Delete,
  Get,
  Head,
  HttpCode,
  Param,
  Patch,
  Post,
  Put,
  UseGuards,
  UsePipes,
  type ExecutionContext,
} from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { ApiExcludeEndpoint, ApiHeader, ApiOperation, ApiQuery, ApiResponse } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { jsonSchemaOf, schemasByMediaType, type Content } from './json-schemas.js';
import { PROBLEM_TYPE } from './problem.js';
import { IdPipe, NoQueryGuard, QueryPipe } from './validation.js';

/** All that guards, validates and documents a route. */
export interface RouteSpec {
  /** The operation's id in the OpenAPI document and in the metrics. */
  id: string;
  summary: string;
  description?: string;
  /** Default: `read` for GET and HEAD, and `write` for the rest. */
  access?: 'public' | 'read' | 'write';
  /** A header that may hold the API key in place of `Authorization`. */
  keyHeader?: string;
  /** Leaves the route out of the OpenAPI document, as for another program's protocol. */
  unlisted?: boolean;
  /** What the handler's `@Query()` is parsed with. Without it, any parameter is refused. */
  query?: z.ZodObject;
  /** What the handler's `@Upload()` holds. */
  body?: Content;
  /** Honours `Idempotency-Key`. */
  idempotent?: boolean;
  /** Default: 200, or 204 without a `reply`. */
  status?: number;
  /** Another status that comes with the same reply. */
  otherStatus?: number;
  reply?: Content;
  optionalBody?: boolean;
}

type RouteRules = RouteSpec & Required<Pick<RouteSpec, 'access' | 'status'>>;

export interface Caller {
  project: string;
  readOnly: boolean;
}

declare module 'fastify' {
  interface FastifyContextConfig {
    rules?: RouteRules;
  }
  interface FastifyRequest {
    /** Set for every route that is not public. */
    caller: Caller;
  }
}

const METHODS = { GET: Get, HEAD: Head, POST: Post, PUT: Put, PATCH: Patch, DELETE: Delete };

const IDEMPOTENCY_KEY = ApiHeader({
  name: 'Idempotency-Key',
  required: false,
  description: 'Repeating a request with the same key returns what the first one made.',
  schema: { type: 'string', minLength: 1, maxLength: 255 },
});

const REFUSAL = ApiResponse({
  status: 'default',
  description: 'A refusal or failure',
  content: schemasByMediaType({ [PROBLEM_TYPE]: problemDetailsSchema }),
});

function documentation(rules: RouteRules): MethodDecorator[] {
  const { id, summary, description, access, query, body, optionalBody, status, otherStatus, reply } = rules;
  const parameters = Object.entries<z.ZodType>(query?.shape ?? {}).map(([name, parameter]) => {
    const { description, ...schema } = jsonSchemaOf(parameter, 'output');
    const required = !parameter.safeParse(undefined).success;
    return ApiQuery({ name, required, description: description as string | undefined, schema });
  });
  const content = reply && schemasByMediaType(reply);
  return [
    ApiOperation({
      operationId: id,
      summary,
      description,
      ...(access === 'public' && { security: [] }),
      ...(body && { requestBody: { required: !optionalBody, content: schemasByMediaType(body) } }),
    }),
    ...parameters,
    ...(rules.idempotent ? [IDEMPOTENCY_KEY] : []),
    ...(otherStatus ? [status, otherStatus] : [status]).map((code) =>
      ApiResponse({ status: code, description: STATUS_CODES[code], content }),
    ),
    REFUSAL,
  ];
}

/** Declares a route with its permission, its query's schema and its description. */
export function Route(method: keyof typeof METHODS, path: string, spec: RouteSpec): MethodDecorator {
  const rules: RouteRules = {
    access: method === 'GET' || method === 'HEAD' ? 'read' : 'write',
    status: spec.reply ? 200 : 204,
    ...spec,
  };
  const { query, access, unlisted } = rules;
  return applyDecorators(
    METHODS[method](path),
    HttpCode(rules.status),
    RouteConfig({ rules }),
    // Probes and scrapers add parameters of their own.
    ...(query ? [UsePipes(new QueryPipe(query))] : access === 'public' ? [] : [UseGuards(NoQueryGuard)]),
    ...(unlisted ? [ApiExcludeEndpoint()] : documentation(rules)),
  );
}

export function fromRequest<T>(pick: (request: FastifyRequest) => T): () => ParameterDecorator {
  return createParamDecorator((_: unknown, context: ExecutionContext) =>
    pick(context.switchToHttp().getRequest()),
  );
}

export const Project = fromRequest(({ caller }) => caller.project);

export const WhoCalls = fromRequest(({ caller }) => caller);

/** The `:id` of the path, which must be a UUID. */
export const Id = (): ParameterDecorator => Param('id', IdPipe);
