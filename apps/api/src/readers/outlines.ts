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

type Planned = Pick<PlannedPortfolio, 'attachments'>;

const matrixOf = ({ attachments }: Planned = {}) => attachments?.covariance ?? attachments?.returns;

export function packOutline(request: object, matrix: DenseMatrix, planned?: Planned): Uint8Array {
  return packWithArrays({ request, matrix: matrix === matrixOf(planned) ? undefined : matrix });
}

function attachedMatrix(model: Uint8Array): DenseMatrix {
  const stored = unpackJson<Planned & { portfolio?: Planned }>(model);
  return matrixOf(stored.portfolio ?? stored) as DenseMatrix;
}

/** The whole request, from its `outline` and the `portfolio` of a job or the `template` of a sweep. */
export function unpackRequest(outline: Uint8Array, model: Uint8Array): object {
  const { request, matrix } = unpackJson<Outline>(outline);
  const { rows, columns, values } = matrix ?? attachedMatrix(model);
  const { data } = request.portfolio;
  data[data.covariance ? 'covariance' : 'returns'] = Array.from({ length: rows }, (_, i) =>
    Array.from(values.subarray(i * columns, (i + 1) * columns)),
  );
  return request;
}
