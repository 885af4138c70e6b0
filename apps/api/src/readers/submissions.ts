import { parseJson, readProblemOrJson, readProblemDocument, readText } from '@coneyard/formats';
import {
  axisLength,
  countNonzeros,
  datasetsOf,
  InputError,
  isSweep,
  MAX_NAME_LENGTH,
  parseProblem,
  parseWith,
  particularsSchema,
  type Limits,
  type Particulars,
  type PlanInputs,
  type Problem,
} from '@coneyard/models';
import { parsePortfolio, planPortfolio, portfolioProblem } from '@coneyard/portfolio';
import type { NewJob, NewSweep } from '@coneyard/store';
import { packJson, packPointSet, packWithArrays, storable, unpackJson } from '@coneyard/store/codec';
import { parseSweep, planSweep } from '@coneyard/sweeps';
import { z } from 'zod';
import { pointDimensions } from './dimensions.js';

export interface Submission {
  bytes: Uint8Array;
  /** These win over what the body says. */
  overrides?: Particulars;
  /** Given after the task has asked for it. */
  dataset?: { name: string; version: number };
  table?: Uint8Array;
}

export interface DatasetRequest {
  needs: { name: string; version?: number };
}

const envelopeSchema = z.strictObject({
  problem: z.unknown().optional(),
  portfolio: z.unknown().optional(),
  ...particularsSchema.shape,
});

function settle(given: Particulars, overrides: Particulars = {}, modelName?: string) {
  const labels = { ...given.labels, ...overrides.labels };
  return {
    name: overrides.name ?? given.name ?? (modelName ? storable(modelName, MAX_NAME_LENGTH) : null),
    priority: overrides.priority ?? given.priority ?? 0,
    labels: parseWith(particularsSchema, { labels }).labels ?? {},
    options: { ...given.options, ...overrides.options },
    notify: overrides.notify ?? given.notify,
  };
}

function inputsOf({ dataset, table }: Submission): PlanInputs {
  return { datasets: dataset && table && [{ ...dataset, table: unpackJson(table) }] };
}

function sizeOf(problem: Problem): NewJob['size'] {
  return {
    variables: problem.variables.count,
    constraints: problem.constraints?.count ?? 0,
    cones: problem.conic?.cones.length ?? 0,
    nonzeros: countNonzeros(problem),
  };
}

export function problemJob(problem: Problem, given: Particulars, { overrides }: Submission): NewJob {
  const documents = { problem: packJson(problem) };
  return {
    ...settle(given, overrides, problem.name),
    kind: 'problem',
    size: sizeOf(problem),
    dataset: null,
    documents,
  };
}

function portfolioJob(value: unknown, given: Particulars, submission: Submission, limits: Limits) {
  const asked = parsePortfolio(value);
  const [needs] = datasetsOf({ portfolio: asked });
  if (needs && !submission.table) return { needs };
  const { portfolio, dataset = null } = planPortfolio(asked, inputsOf(submission));
  const size = sizeOf(parseProblem(portfolioProblem(portfolio), limits));
  const documents = { portfolio: packWithArrays(portfolio) };
  return {
    ...settle(given, submission.overrides),
    kind: 'portfolio',
    size,
    dataset,
    documents,
  } satisfies NewJob;
}

/** Reads a job request, or a problem file in any format. */
export function readJob(submission: Submission, limits: Limits): NewJob | DatasetRequest {
  const readOptions = { relax: submission.overrides?.options?.relax, limits };
  const read = readProblemOrJson(submission.bytes, readOptions);
  if ('problem' in read) return problemJob(read.problem, {}, submission);

  const document = read.json;
  if (isSweep(document)) {
    throw new InputError('this is a sweep, not a job: send it to /v1/sweeps, or use "coneyard sweep"');
  }
  if (!['problem', 'portfolio', 'options'].some((key) => key in document)) {
    return problemJob(readProblemDocument(document, readOptions), {}, submission);
  }
  const { problem, portfolio, ...given } = parseWith(envelopeSchema, document);
  if (portfolio === undefined) return problemJob(parseProblem(problem, limits, 'problem'), given, submission);
  if (problem !== undefined)
    throw new InputError('cannot be given together with problem', { field: 'portfolio' });
  return portfolioJob(portfolio, given, submission, limits);
}

export function readSweep(submission: Submission, limits: Limits): NewSweep | DatasetRequest {
  const sweep = parseSweep(parseJson(readText(submission.bytes, limits), limits), limits);
  const given = parseWith(particularsSchema, sweep);
  const [needs] = datasetsOf(sweep);
  if (needs && !submission.table) return { needs };

  const plan = planSweep(sweep, inputsOf(submission), limits);
  const { template, points, layout, dataset = null } = plan;
  return {
    ...settle(given, submission.overrides, sweep.problem?.name),
    kind: sweep.portfolio ? 'portfolio' : 'problem',
    dataset,
    total: points.count,
    keep: sweep.keep ?? 'duals',
    dimensions: pointDimensions(plan),
    parameters: points.names,
    shape: 'axes' in points ? points.axes.map(axisLength) : null,
    documents: {
      template: (sweep.portfolio ? packWithArrays : packJson)(template),
      points: packPointSet(points),
      layout: packJson(layout),
    },
  };
}
