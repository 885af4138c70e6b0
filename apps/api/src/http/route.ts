import { parseWith } from '@coneyard/models';
import {
  applyDecorators,
  createParamDecorator,
  Delete,
  Get,
  HttpCode,
  Patch,
  Post,
  Put,
  type ExecutionContext,
} from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { notFound } from './problem.js';

/** A JSON document's schema, or the schemas of several media types. `null` stands for text or bytes. */
export type Content = z.ZodType | Record<string, z.ZodType | null>;

/** All that guards and documents a route. */
export interface RouteSpec {
  /** The operation's id in the OpenAPI document. */
  id: string;
  summary: string;
  description?: string;
  /** Default: `read` for GET and `write` for the rest. */
  access?: 'public' | 'read' | 'write';
  query?: z.ZodObject;
  /** Without it, a body is not read. */
  body?: Content;
  /** Honours `Idempotency-Key`. */
  idempotent?: boolean;
  /** Default: 200, or 204 without a `reply`. */
  status?: number;
  /** Another status that comes with the same reply. */
  otherStatus?: number;
  reply?: Content;
}

export type RouteRules = RouteSpec & Required<Pick<RouteSpec, 'access' | 'query' | 'status'>>;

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

const METHODS = { GET: Get, POST: Post, PUT: Put, PATCH: Patch, DELETE: Delete };
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

export function Route(method: keyof typeof METHODS, path: string, spec: RouteSpec): MethodDecorator {
  const rules: RouteRules = {
    access: method === 'GET' ? 'read' : 'write',
    status: spec.reply ? 200 : 204,
    ...spec,
    query: z.strictObject(spec.query?.shape ?? {}),
  };
  return applyDecorators(METHODS[method](path), HttpCode(rules.status), RouteConfig({ rules }));
}

/** Replaces the request's query by its parsed form. A misspelt parameter is refused rather than ignored. */
export function checkQuery(request: FastifyRequest, { query }: RouteRules): void {
  request.query = parseWith(query, request.query);
}

export function fromRequest<T>(pick: (request: FastifyRequest) => T): () => ParameterDecorator {
  return createParamDecorator((_: unknown, context: ExecutionContext) =>
    pick(context.switchToHttp().getRequest()),
  );
}

export const Project = fromRequest(({ caller }) => caller.project);

export const WhoCalls = fromRequest(({ caller }) => caller);

/** The query, as the route's schema parsed it. */
export const Query = fromRequest(({ query }) => query);

export function idOf({ params }: FastifyRequest): string {
  const { id } = params as { id: string };
  if (!UUID.test(id)) throw notFound('id');
  return id.toLowerCase();
}

/** The `:id` of the path. */
export const Id = fromRequest(idOf);
