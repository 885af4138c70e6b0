import * as models from '@coneyard/models';
import { z } from 'zod';

/** A JSON document's schema, or the schemas of several media types. `null` stands for text or bytes. */
export type Content = z.ZodType | Record<string, z.ZodType | null>;

/** Schemas that the OpenAPI document describes once, under a name, and refers to from elsewhere. */
const NAMES = new Map<unknown, string>([
  [models.problemSchema, 'Problem'],
  [models.portfolioSchema, 'Portfolio'],
  [models.optionsSchema, 'Options'],
  [models.jobRequestSchema, 'JobRequest'],
  [models.jobInfoSchema, 'Job'],
  [models.solutionSchema, 'Result'],
  [models.portfolioResultSchema, 'PortfolioResult'],
  [models.namedValuesSchema, 'NamedValues'],
  [models.sweepRequestSchema, 'SweepRequest'],
  [models.sweepInfoSchema, 'Sweep'],
  [models.sweepRowSchema, 'SweepRow'],
  [models.datasetInfoSchema, 'Dataset'],
  [models.scheduleInfoSchema, 'Schedule'],
  [models.scheduleRunSchema, 'ScheduleRun'],
  [models.problemDetailsSchema, 'ProblemDetails'],
]);

const referenceTo = (name: string) => ({ $ref: `#/components/schemas/${name}` });

/** Replies are open to new fields, so they are described as input too: only strict objects forbid others. */
export function jsonSchemaOf(schema: z.ZodType, io: 'input' | 'output' = 'input'): Record<string, unknown> {
  const { $schema, ...jsonSchema } = z.toJSONSchema(schema, {
    io,
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }) {
      const name = NAMES.get(zodSchema);
      if (name && zodSchema !== (schema as unknown)) {
        for (const key of Object.keys(jsonSchema)) Reflect.deleteProperty(jsonSchema, key);
        Object.assign(jsonSchema, referenceTo(name));
      }
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
      if (jsonSchema.format) delete jsonSchema.pattern;
    },
  });
  return jsonSchema;
}

export function namedSchemas(): Record<string, object> {
  return Object.fromEntries([...NAMES].map(([schema, name]) => [name, jsonSchemaOf(schema as z.ZodType)]));
}

export function schemasByMediaType(content: Content): Record<string, { schema: object }> {
  const describe = (type: string, schema: z.ZodType | null): object => {
    if (!schema) return { type: 'string', ...(!type.startsWith('text/') && { format: 'binary' }) };
    const name = NAMES.get(schema);
    return name ? referenceTo(name) : jsonSchemaOf(schema);
  };
  const byType = Object.entries(content instanceof z.ZodType ? { 'application/json': content } : content);
  return Object.fromEntries(byType.map(([type, schema]) => [type, { schema: describe(type, schema) }]));
}
