import { z } from 'zod';
import { notifySchema, type Notify } from '../outcome.js';
import type { Portfolio } from '../portfolio/portfolio.js';
import type { SolveOptions } from '../problem/options.js';
import { optionsSchema, problemSchema } from '../problem/schemas.js';
import { numberList, recordOf, scalarList } from '../validation.js';
import { accountsSchema, type Account, type AccountsReference } from './accounts.js';
import type { Axis } from './points.js';
import { portfolioTemplateSchema } from './portfolio-template.js';
import type { ProblemTemplate, Real } from './template.js';

/** What a server stores of each point. Each holds all that comes before it. */
export const KEEP_LEVELS = ['summary', 'x', 'duals'] as const;
export type Keep = (typeof KEEP_LEVELS)[number];

export const keepSchema = z
  .enum(KEEP_LEVELS)
  .describe(
    "What is stored of each point: its figures and a portfolio's weights, also x, or also the duals (the default).",
  );

export function keeps(keep: Keep, part: Keep): boolean {
  return KEEP_LEVELS.indexOf(part) <= KEEP_LEVELS.indexOf(keep);
}

/** One template, a `problem` or a `portfolio`, to be solved at every point of a `grid` or a list of `points`. */
export interface Sweep {
  name?: string;
  problem?: ProblemTemplate;
  portfolio?: Portfolio<Real>;
  /** The last name varies fastest. The parameter of a portfolio's `asOf` takes dates. */
  grid?: Record<string, Axis | string[]>;
  points?: Record<string, number | string>[];
  /** Each is solved at every point, or once if there is no grid and no list. */
  accounts?: Account[] | AccountsReference;
  options?: SolveOptions;
  priority?: number;
  labels?: Record<string, string>;
  notify?: Notify;
  /** On a server. A sweep that is solved locally stores nothing, and gives every point whole. */
  keep?: Keep;
}

/** A Problem's JSON Schema, with an expression allowed for each real number. Integers are left as they are. */
function problemTemplateJsonSchema(): object {
  const { $schema, ...schema } = z.toJSONSchema(problemSchema);
  return JSON.parse(JSON.stringify(schema), (_key, node) =>
    node?.type === 'number' ? { anyOf: [node, { type: 'string' }] } : node,
  );
}

export const rangeSchema = z.strictObject({
  from: z.number(),
  to: z.number(),
  count: z.int().min(1),
  scale: z.enum(['linear', 'log']).optional(),
});

export const axisSchema = z.union([numberList, rangeSchema, z.array(z.iso.date())]);

export const isObject = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** A value that is described here but checked by `parseSweep`, which can say better what is wrong with it. */
const described = <T>(jsonSchema: object): z.ZodType<T> =>
  z.unknown().meta({ ...jsonSchema }) as z.ZodType<T>;

/** The shape of a Sweep. `parseSweep` also checks its template and its points. */
export const sweepSchema = z.strictObject({
  name: z.string().optional(),
  problem: described<ProblemTemplate>(problemTemplateJsonSchema()).optional(),
  portfolio: portfolioTemplateSchema.optional(),
  grid: z.record(z.string(), described<Axis>({ anyOf: z.toJSONSchema(axisSchema).anyOf })).optional(),
  points: scalarList<Record<string, number | string>>(
    { type: 'object', additionalProperties: { type: ['number', 'string'] } },
    'an object of values by parameter name',
    isObject,
  ).optional(),
  accounts: accountsSchema.optional(),
  options: optionsSchema.optional(),
  priority: z.int().optional(),
  labels: recordOf(z.string()).optional(),
  notify: notifySchema.optional(),
  keep: keepSchema.optional(),
}) satisfies z.ZodType<Sweep>;
