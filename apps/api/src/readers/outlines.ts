// A portfolio's request may be nearly all one matrix. It is then read, and kept, as an outline and that matrix.
import type { DenseMatrix, PlannedPortfolio, Portfolio } from '@coneyard/models';
import { packWithArrays, unpackJson } from '@coneyard/store/codec';

const MATRIX_FIELDS = ['covariance', 'returns'] as const;
export const MATRIX_PATHS = MATRIX_FIELDS.map((field) => ['portfolio', 'data', field]);

interface Outline {
  /** With an empty list in the matrix's place. */
  request: { portfolio: Portfolio };
  /** Left out if planning has attached it unchanged. */
  matrix?: DenseMatrix;
}

const matrixOf = ({ attachments }: PlannedPortfolio) => attachments?.covariance ?? attachments?.returns;

export function packOutline(request: object, matrix: DenseMatrix, planned: PlannedPortfolio): Uint8Array {
  return packWithArrays({ request, matrix: matrix === matrixOf(planned) ? undefined : matrix });
}

/** The whole request, from a job's documents `outline` and `portfolio`. */
export function unpackRequest(outline: Uint8Array, portfolio: Uint8Array): object {
  const { request, matrix } = unpackJson<Outline>(outline);
  const { rows, columns, values } = matrix ?? (matrixOf(unpackJson(portfolio)) as DenseMatrix);
  const { data } = request.portfolio;
  data[data.covariance ? 'covariance' : 'returns'] = Array.from({ length: rows }, (_, i) =>
    Array.from(values.subarray(i * columns, (i + 1) * columns)),
  );
  return request;
}
