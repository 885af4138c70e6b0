import { BOUND_KEYS, indexList, listOf, numberList, scalarList, textList } from '@coneyard/models';
import { z } from 'zod';

/** MOSEK leaves out empty lists. */
const orEmpty = <T>(list: z.ZodType<T[]>) => list.default(() => []);

/** Unused sides may overflow to infinity. */
const boundValues = scalarList<number>({ type: 'number' }, 'a number', (entry) => typeof entry === 'number');

const bounded = {
  name: textList.optional(),
  bk: listOf(z.enum(BOUND_KEYS)).optional(),
  bl: boundValues.optional(),
  bu: boundValues.optional(),
};

const triplets = z.strictObject({
  subi: orEmpty(indexList),
  subj: orEmpty(indexList),
  val: orEmpty(numberList),
});

const domain = z.tuple([z.string(), z.int().min(0).optional(), numberList.optional()]);

/** Parts that are refused by name when they hold anything. */
const unsupported = z.unknown().optional();

/** `Task/data`, as a JSON task has it. An unknown key could be a constraint, so it is refused rather than skipped. */
export const taskDataSchema = z.strictObject({
  var: z.strictObject({ ...bounded, type: listOf(z.enum(['cont', 'int'])).optional() }).optional(),
  con: z.strictObject(bounded).optional(),
  objective: z
    .strictObject({
      sense: z.enum(['min', 'max', 'minimize', 'maximize']).optional(),
      name: z.string().nullish(),
      c: z.strictObject({ subj: orEmpty(indexList), val: orEmpty(numberList) }).optional(),
      cfix: z.number().optional(),
      Q: triplets.optional(),
      barc: unsupported,
    })
    .optional(),
  A: triplets.optional(),
  AFE: z
    .strictObject({
      numafe: z.int().min(0).optional(),
      F: triplets.optional(),
      g: z.strictObject({ subi: orEmpty(indexList), val: orEmpty(numberList) }).optional(),
      barf: unsupported,
    })
    .optional(),
  domains: z.strictObject({ name: textList.optional(), type: orEmpty(listOf(domain)) }).optional(),
  ACC: z
    .strictObject({
      name: textList.optional(),
      domain: orEmpty(indexList),
      afeidx: orEmpty(listOf(indexList)),
      b: listOf(numberList.nullable()).optional(),
    })
    .optional(),
  qcone: z
    .strictObject({
      name: textList.optional(),
      type: orEmpty(textList),
      par: numberList.optional(),
      members: orEmpty(listOf(indexList)),
    })
    .optional(),
  /** For each quadratic constraint: its index, and the rows, columns and values of its lower triangle. */
  Q: listOf(z.tuple([z.int().min(0), indexList, indexList, numberList])).optional(),
  DJC: unsupported,
  barvar: unsupported,
  bara: unsupported,
  MatrixStore: unsupported,
});

export type TaskData = z.infer<typeof taskDataSchema>;
export type Triplets = z.infer<typeof triplets>;
