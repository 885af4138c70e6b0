import { parseWith } from '@coneyard/models';
import {
  Injectable,
  type ArgumentMetadata,
  type CanActivate,
  type ExecutionContext,
  type PipeTransform,
} from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { notFound } from './problem.js';

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const NO_PARAMETERS = z.strictObject({});

/** Parses a handler's `@Query()`. A misspelt parameter is refused rather than ignored. */
export class QueryPipe implements PipeTransform {
  private readonly schema: z.ZodObject;

  constructor({ shape }: z.ZodObject) {
    this.schema = z.strictObject(shape);
  }

  transform(value: unknown, { type }: ArgumentMetadata): unknown {
    return type === 'query' ? parseWith(this.schema, value) : value;
  }
}

/** Does the same for a handler that takes no query, on which a pipe would not run. */
@Injectable()
export class NoQueryGuard implements CanActivate {
  canActivate(context: ExecutionContext): boolean {
    parseWith(NO_PARAMETERS, context.switchToHttp().getRequest<FastifyRequest>().query);
    return true;
  }
}

export function parseId(id: string): string {
  if (!UUID.test(id)) throw notFound('id');
  return id.toLowerCase();
}

@Injectable()
export class IdPipe implements PipeTransform<string, string> {
  transform(id: string): string {
    return parseId(id);
  }
}
