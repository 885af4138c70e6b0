import { readJson, readProblemOrJson, readProblemDocument } from '@coneyard/formats';
import {
  axisLength,
  countNonzeros,
  InputError,
  isSweep,
  MAX_NAME_LENGTH,
  parseProblem,
  parseWith,
  particularsSchema,
  type DenseMatrix,
  type Limits,
  type Particulars,
  type Problem,
} from '@coneyard/models';
import { attachInputs, parsePortfolio, portfolioSize, withoutCells } from '@coneyard/portfolio';
import type { NewJob, NewSweep } from '@coneyard/store';
import { packJson, packPointSet, packWithArrays, storable } from '@coneyard/store/codec';
import { parseSweep, planSweep } from '@coneyard/sweeps';
import { z } from 'zod';
import { pointDimensions } from './dimensions.js';
import {
  checkCanStartFromPrevious,
  planInputsOf,
  tableToShare,
  unmetNeeds,
  type DatasetRequest,
  type StoredInputs,
} from './inputs.js';
import { MATRIX_PATHS, packOutline } from './outlines.js';

export interface Submission extends StoredInputs {
  bytes: Uint8Array;
  /** These win over what the body says. */
  overrides?: Particulars;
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

function sizeOf(problem: Problem): NewJob['size'] {
  return {
    variables: problem.variables.count,
    constraints: problem.constraints?.count ?? 0,
    cones: problem.conic?.cones.length ?? 0,
    nonzeros: countNonzeros(problem),
  };
}

export function problemJob(problem: Problem, given: Particulars, submission: Submission): NewJob {
  checkCanStartFromPrevious({}, submission);
  const documents = { problem: packJson(problem) };
  // The spread comes last, since fields after one take several times as long.
  return {
    kind: 'problem',
    size: sizeOf(problem),
    dataset: null,
    documents,
    ...settle(given, submission.overrides, problem.name),
  };
}

/** `matrix` has been read apart from the document. */
function portfolioJob(
  document: object,
  matrix: DenseMatrix | undefined,
  submission: Submission,
  limits: Limits,
) {
  const { problem, portfolio: value, ...given } = parseWith(envelopeSchema, document);
  if (problem !== undefined)
    throw new InputError('cannot be given together with problem', { field: 'portfolio' });
  const asked = parsePortfolio(value);
  checkCanStartFromPrevious({ portfolio: asked }, submission);
  const request = unmetNeeds({ portfolio: asked }, submission);
  if (request) return request;
  const inputs = planInputsOf(submission);
  const plan = attachInputs(asked, inputs, matrix);
  const { portfolio, dataset = null } = plan;
  // This also checks the portfolio.
  const size = portfolioSize(portfolio, limits);
  const sharedTable = tableToShare(plan, inputs);
  const documents = {
    portfolio: packWithArrays(sharedTable ? withoutCells(portfolio) : portfolio),
    ...(matrix && { outline: packOutline(document, matrix, portfolio) }),
  };
  return {
    ...settle(given, submission.overrides),
    kind: 'portfolio',
    size,
    dataset,
    datasets: submission.datasets,
    documents,
    sharedTable,
  } satisfies NewJob;
}

/** A job request, already parsed, that holds a problem. */
export function readProblemRequest(request: unknown, submission: Submission, limits: Limits): NewJob {
  const { problem, ...given } = parseWith(envelopeSchema, request);
  return problemJob(parseProblem(problem, limits, 'problem'), given, submission);
}

/** Reads a job request, or a problem file in any format. */
export function readJob(submission: Submission, limits: Limits): NewJob | DatasetRequest {
  const readOptions = { relax: submission.overrides?.options?.relax, limits };
  const read = readProblemOrJson(submission.bytes, readOptions, MATRIX_PATHS);
  if ('problem' in read) return problemJob(read.problem, {}, submission);

  const document = read.json;
  if (isSweep(document)) {
    throw new InputError('this is a sweep, not a job: send it to /v1/sweeps, or use "coneyard sweep"');
  }
  if (!['problem', 'portfolio', 'options'].some((key) => key in document)) {
    return problemJob(readProblemDocument(document, readOptions), {}, submission);
  }
  return 'portfolio' in document
    ? portfolioJob(document, read.matrix, submission, limits)
    : readProblemRequest(document, submission, limits);
}

export function readSweep(submission: Submission, limits: Limits): NewSweep | DatasetRequest {
  const { json, matrix } = readJson(submission.bytes, MATRIX_PATHS, limits);
  const sweep = parseSweep(json, limits);
  const given = parseWith(particularsSchema, sweep);
  checkCanStartFromPrevious(sweep, submission);
  const request = unmetNeeds(sweep, submission);
  if (request) return request;

  const plan = planSweep(sweep, planInputsOf(submission), limits, matrix);
  const { template, points, layout, dataset = null } = plan;
  return {
    ...settle(given, submission.overrides, sweep.problem?.name),
    kind: sweep.portfolio ? 'portfolio' : 'problem',
    dataset,
    datasets: submission.datasets,
    total: points.count,
    keep: sweep.keep ?? 'duals',
    dimensions: pointDimensions(plan),
    parameters: points.names,
    shape: 'axes' in points ? points.axes.map(axisLength) : null,
    documents: {
      template: (sweep.portfolio ? packWithArrays : packJson)(template),
      points: packPointSet(points),
      layout: packJson(layout),
      ...(matrix && { outline: packOutline(json as object, matrix, template.portfolio) }),
    },
  };
}
