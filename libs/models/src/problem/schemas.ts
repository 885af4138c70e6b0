import { z } from 'zod';
import { indexList, listOf, numberList, parseWith, scalarList, textList } from '../validation.js';
import type { SolveOptions } from './options.js';
import { CONE_TYPES, type Bounds, type Problem } from './problem.js';
import { STATUSES, TERMINATIONS, type Result } from './result.js';

const matrixSchema = z.strictObject({ rows: indexList, cols: indexList, values: numberList });

/** Programs say "no bound" with the infinity on that side, which JSON cannot hold; it becomes `null`. */
function boundList(infinity: number): z.ZodType<Bounds> {
  return scalarList<number | null>(
    { anyOf: [{ type: 'number' }, { type: 'null' }] },
    'a finite number, or null for no bound',
    (entry) => entry === null || Number.isFinite(entry) || entry === infinity,
  ).overwrite((bounds) =>
    bounds.includes(infinity) ? bounds.map((bound) => (bound === infinity ? null : bound)) : bounds,
  );
}

const boundsAndNames = {
  lower: boundList(-Infinity).optional(),
  upper: boundList(Infinity).optional(),
  names: textList.optional(),
};

const quadraticConstraintSchema = z.strictObject({ constraint: z.int().min(0), matrix: matrixSchema });

const coneSchema = z.strictObject({
  type: z.enum(CONE_TYPES),
  dim: z.int().min(1),
  alpha: numberList.optional(),
  name: z.string().optional(),
});

/** The shape of a Problem. `parseProblem` also checks that its parts fit together. */
export const problemSchema = z.strictObject({
  name: z.string().optional(),
  objective: z.strictObject({
    sense: z.enum(['minimize', 'maximize']),
    linear: numberList,
    quadratic: matrixSchema.optional().describe("The lower triangle of Q in c'x + x'Qx/2."),
    constant: z.number().optional(),
  }),
  variables: z.strictObject({
    count: z.int().min(1),
    ...boundsAndNames,
    integer: indexList.optional().describe('The indices of the variables that must be whole numbers.'),
  }),
  constraints: z
    .strictObject({
      count: z.int().min(0),
      matrix: matrixSchema,
      quadratic: listOf(quadraticConstraintSchema)
        .optional()
        .describe("Makes a constraint a'x + x'Qx/2, with the lower triangle of Q."),
      ...boundsAndNames,
    })
    .optional(),
  conic: z
    .strictObject({ matrix: matrixSchema, offset: numberList.optional(), cones: listOf(coneSchema) })
    .optional()
    .describe('Fx + g lies in the cones, which take consecutive rows.'),
}) satisfies z.ZodType<Problem>;

export const optionsSchema = z.strictObject({
  tolerance: z
    .number()
    .positive()
    .lt(1)
    .optional()
    .describe('Relative residuals and gap at which to stop: 1e-8.'),
  maxIterations: z.int().min(0).optional().describe('200 unless given.'),
  timeLimitSeconds: z.number().positive().optional(),
  polish: z.boolean().optional().describe('Take extra steps for an accurate x.'),
  relax: z.boolean().optional().describe('Drop integrality, and solve the continuous relaxation.'),
  integerGap: z
    .number()
    .min(0)
    .optional()
    .describe('The relative distance from the bound at which an integer point is optimal: 1e-4.'),
  warmStart: z.boolean().optional().describe('Start each point of a sweep from the one before: true.'),
}) satisfies z.ZodType<SolveOptions>;

const conflictSchema = z.object({
  kind: z.enum(['constraint', 'variable', 'cone']),
  index: z.int().min(0),
  name: z.string(),
  side: z.enum(['lower', 'upper']).optional(),
  weight: z.number(),
});

const figure = z.number().nullable();

/** Unknown keys are dropped rather than refused, so that a newer version's results stay readable. */
export const resultSchema = z.object({
  status: z.enum(STATUSES),
  termination: z.enum(TERMINATIONS),
  primalObjective: figure,
  dualObjective: figure,
  x: numberList.nullable(),
  duals: z.object({ constraints: numberList, variables: numberList, conic: numberList }).nullable(),
  residuals: z.object({ primal: figure, dual: figure, gap: figure }),
  iterations: z.int().min(0),
  solveSeconds: z.number().min(0),
  bound: figure.optional().describe('With integer variables: no integer point has a better objective.'),
  nodes: z.int().min(0).optional(),
  integerGap: z.number().min(0).optional(),
  conflicts: listOf(conflictSchema).optional(),
  notes: listOf(z.string()).optional(),
}) satisfies z.ZodType<Result>;

export function parseOptions(value: unknown): SolveOptions {
  return parseWith(optionsSchema, value ?? {}, 'options');
}

export function parseResult(value: unknown): Result {
  return parseWith(resultSchema, value);
}
