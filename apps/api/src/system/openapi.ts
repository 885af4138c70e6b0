import { STATUS_CODES } from 'node:http';
import * as models from '@coneyard/models';
import { VERSION } from '@coneyard/runtime';
import { Injectable } from '@nestjs/common';
import type { RouteOptions } from 'fastify';
import { z } from 'zod';
import { PROBLEM_TYPE } from '../http/problem.js';
import type { Content, RouteRules } from '../http/route.js';
import { solutionSchema } from '../work/replies.js';
import { jobRequestSchema, sweepRequestSchema } from '../work/requests.js';

/** Schemas that are described once, under a name, and referred to from elsewhere. */
const NAMED = new Map<unknown, string>([
  [models.problemSchema, 'Problem'],
  [models.portfolioSchema, 'Portfolio'],
  [models.optionsSchema, 'Options'],
  [jobRequestSchema, 'JobRequest'],
  [models.jobInfoSchema, 'Job'],
  [solutionSchema, 'Result'],
  [models.portfolioResultSchema, 'PortfolioResult'],
  [models.namedValuesSchema, 'NamedValues'],
  [sweepRequestSchema, 'SweepRequest'],
  [models.sweepInfoSchema, 'Sweep'],
  [models.sweepRowSchema, 'SweepRow'],
  [models.datasetInfoSchema, 'Dataset'],
  [models.scheduleInfoSchema, 'Schedule'],
  [models.scheduleRunSchema, 'ScheduleRun'],
  [models.problemDetailsSchema, 'ProblemDetails'],
]);

const IDEMPOTENCY_KEY = {
  name: 'Idempotency-Key',
  in: 'header',
  description: 'Repeating a request with the same key returns what the first one made.',
  schema: { type: 'string', minLength: 1, maxLength: 255 },
};

/** Replies are open to new fields, so only strict objects forbid them. */
function jsonSchemaOf(schema: z.ZodType, { inline = false, io = 'input' as 'input' | 'output' } = {}) {
  const { $schema, ...jsonSchema } = z.toJSONSchema(schema, {
    io,
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }) {
      const name = NAMED.get(zodSchema);
      if (name && !(inline && zodSchema === (schema as unknown))) {
        for (const key of Object.keys(jsonSchema)) Reflect.deleteProperty(jsonSchema, key);
        jsonSchema.$ref = `#/components/schemas/${name}`;
      }
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
      if (jsonSchema.format) delete jsonSchema.pattern;
    },
  });
  return jsonSchema;
}

function contentOf(content: Content): object {
  const byType = content instanceof z.ZodType ? { 'application/json': content } : content;
  const bytes = (type: string) => ({
    type: 'string',
    ...(!type.startsWith('text/') && { format: 'binary' }),
  });
  return Object.fromEntries(
    Object.entries(byType).map(([type, schema]) => [
      type,
      { schema: schema ? jsonSchemaOf(schema) : bytes(type) },
    ]),
  );
}

function parametersOf(path: string, { query, idempotent }: RouteRules): object[] {
  const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: ['index', 'version'].includes(name) ? 'integer' : 'string' },
  }));
  const inQuery = Object.entries<z.ZodType>(query.shape).map(([name, parameter]) => {
    const { description, ...schema } = jsonSchemaOf(parameter, { io: 'output' });
    return { name, in: 'query', required: !parameter.safeParse(undefined).success, description, schema };
  });
  return [...inPath, ...inQuery, ...(idempotent ? [IDEMPOTENCY_KEY] : [])];
}

function operationOf(path: string, rules: RouteRules): object {
  const { id, summary, description, access, body, status, otherStatus, reply } = rules;
  const success = (code: number) => ({ description: STATUS_CODES[code], content: reply && contentOf(reply) });
  const isOptional = body === models.retryRequestSchema;
  return {
    operationId: id,
    summary,
    description,
    tags: [/^\/v1\/(\w+)/.exec(path)?.[1] ?? 'operations'],
    security: access === 'public' ? [] : undefined,
    parameters: parametersOf(path, rules),
    requestBody: body && { required: !isOptional, content: contentOf(body) },
    responses: {
      [status]: success(status),
      ...(otherStatus && { [otherStatus]: success(otherStatus) }),
      default: {
        description: 'A refusal or failure',
        content: contentOf({ [PROBLEM_TYPE]: models.problemDetailsSchema }),
      },
    },
  };
}

/** Describes the API from the same rules that route and guard it. */
@Injectable()
export class OpenApi {
  private readonly routes: { method: string; path: string; rules: RouteRules }[] = [];
  private cached?: Uint8Array;

  note({ method, url, config }: RouteOptions): void {
    if (!config?.rules || method === 'HEAD') return;
    this.routes.push({
      method: String(method).toLowerCase(),
      path: url.replace(/:(\w+)/g, '{$1}'),
      rules: config.rules,
    });
  }

  get text(): Uint8Array {
    return (this.cached ??= Buffer.from(JSON.stringify(this.document())));
  }

  private document(): object {
    const paths: Record<string, Record<string, object>> = {};
    for (const { method, path, rules } of this.routes)
      (paths[path] ??= {})[method] = operationOf(path, rules);
    const schemas = [...NAMED].map(([schema, name]) => [
      name,
      jsonSchemaOf(schema as z.ZodType, { inline: true }),
    ]);
    return {
      openapi: '3.1.0',
      info: {
        title: 'Coneyard',
        version: VERSION,
        description: 'A batch-solve service for conic optimisation.',
      },
      security: [{ key: [] }],
      paths,
      components: {
        schemas: Object.fromEntries(schemas),
        securitySchemes: {
          key: { type: 'http', scheme: 'bearer', description: 'From `coneyard key create`.' },
        },
      },
    };
  }
}
