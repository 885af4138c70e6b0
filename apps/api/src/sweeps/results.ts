import { Readable } from 'node:stream';
import {
  InputError,
  keeps,
  type Keep,
  type SweepInfo,
  STATUSES,
  type ResultRow,
  type SweepLayout,
} from '@coneyard/models';
import { DocumentGoneError, unpackJson, type Store } from '@coneyard/store';
import { rowWriter, toRow } from '@coneyard/sweeps';
import type { StreamableFile } from '@nestjs/common';
import { z } from 'zod';
import { commaList, flag, numeric } from '../http/query.js';
import { HttpProblem } from '../http/problem.js';
import { ready } from '../http/send.js';

export const pointIndex = numeric(
  z
    .int()
    .min(0)
    .max(2 ** 31 - 1),
);

export const resultsQuery = z.object({
  format: z.enum(['ndjson', 'csv']).default('ndjson'),
  include: commaList(z.enum(['x', 'duals']))
    .optional()
    .describe('Vectors to add to each row. Only NDJSON can hold duals.'),
  status: z.enum(STATUSES).optional(),
  state: z.enum(['completed', 'failed']).optional(),
  unsolved: flag.optional().describe('Only points that are not optimal.'),
  from: pointIndex.optional().describe('The least index.'),
  limit: numeric(z.int().min(1)).optional().describe('The most rows.'),
});
export type ResultsQuery = z.infer<typeof resultsQuery>;

export function requireKept({ keep }: SweepInfo, part: Keep): void {
  if (keeps(keep, part)) return;
  throw new HttpProblem(409, `the sweep did not store ${part}: it was submitted with keep=${keep}`);
}

/** The sweep's finished points, read a page at a time as the client takes them. */
export async function streamResults(
  store: Store,
  project: string,
  id: string,
  { format, include = [], from, limit, ...filter }: ResultsQuery,
): Promise<StreamableFile> {
  const includeX = include.includes('x');
  const includeDuals = include.includes('duals');
  if (includeDuals && format === 'csv')
    throw new InputError('duals need format=ndjson', { field: 'include' });
  const layout: SweepLayout =
    format === 'csv' ? unpackJson(await store.documents.read(id, 'layout')) : { parameters: [] };
  const writer = rowWriter(layout, { format, includeX });

  async function* chunks(): AsyncGenerator<string> {
    if (writer.header) yield writer.header;
    for await (const page of store.points.pages(
      id,
      { ...filter, withSolution: include.length > 0 },
      from,
      limit,
    )) {
      let text = '';
      for (const outcome of page) {
        const row: ResultRow = toRow(outcome, { includeX });
        if (includeDuals) {
          row.duals = outcome.result?.duals ?? null;
          row.dualObjective = outcome.result?.dualObjective ?? null;
        }
        text += writer.line(row);
      }
      yield text;
    }
    // A failure breaks the connection, so that a part of the results cannot pass for the whole.
    if (!(await store.sweeps.find(project, id))) throw new DocumentGoneError('the sweep was deleted');
  }
  const fileName = format === 'csv' ? `sweep-${id}.csv` : undefined;
  return ready(Readable.from(chunks(), { objectMode: false }), writer.contentType, fileName);
}
