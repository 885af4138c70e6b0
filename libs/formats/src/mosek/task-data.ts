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

const index = z.int().min(0);

/** For each term: its row, its semidefinite variable, and the weights and indices of matrices in the store. */
const barTerms = listOf(z.tuple([index, index, numberList, indexList])).optional();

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
      barc: listOf(z.tuple([index, numberList, indexList])).optional(),
    })
    .optional(),
  A: triplets.optional(),
  AFE: z
    .strictObject({
      numafe: z.int().min(0).optional(),
      F: triplets.optional(),
      g: z.strictObject({ subi: orEmpty(indexList), val: orEmpty(numberList) }).optional(),
      barf: barTerms,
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
  barvar: z.strictObject({ name: textList.optional(), dim: orEmpty(indexList) }).optional(),
  bara: barTerms,
  /** Symmetric matrices: the order, and the rows, columns and values of the lower triangle. */
  MatrixStore: listOf(z.tuple([index, indexList, indexList, numberList])).optional(),
});

export type TaskData = z.infer<typeof taskDataSchema>;
export type Triplets = z.infer<typeof triplets>;
