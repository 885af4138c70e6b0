import * as models from '@coneyard/models';

/**
 * Reads the content of a JSON, CBF, MPS, QPS or MOSEK JSON task file, plain or gzip. `relax` drops integrality
 * instead of refusing the file.
 */
export function readProblem(content: Uint8Array | string, options: { relax?: boolean } = {}): models.Problem {
  if (typeof content !== 'string' && !(content instanceof Uint8Array)) {
    throw new models.InputError(`expected a file's bytes or text, got ${models.quote(content)}`);
  }
  return models.readProblem(content, { relax: options.relax });
}
