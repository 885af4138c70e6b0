import { z } from 'zod';

export const OUTCOMES = ['solved', 'partial', 'unsolved', 'failed'] as const;
/** How a piece of work ended, in one word that covers both its state and its statuses. */
export type Outcome = (typeof OUTCOMES)[number];

const MAX_URL_LENGTH = 2048;

const isWebAddress = (text: string): boolean =>
  /^https?:\/\/[^\s\0\p{Surrogate}]+$/iu.test(text) && URL.canParse(text);

/** Where to post a webhook when a job, a sweep or a schedule's run ends. */
export const notifySchema = z.strictObject({
  url: z
    .string()
    .max(MAX_URL_LENGTH)
    .refine(isWebAddress, 'expected an address that begins with http:// or https://'),
  on: z
    .array(z.enum(OUTCOMES))
    .min(1)
    .max(OUTCOMES.length)
    .optional()
    .describe('The outcomes to report. All, unless given.'),
});
export type Notify = z.infer<typeof notifySchema>;
