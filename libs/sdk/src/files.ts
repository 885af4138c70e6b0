import * as formats from '@coneyard/formats';
import * as models from '@coneyard/models';

function requireContent(content: unknown): void {
  if (typeof content !== 'string' && !(content instanceof Uint8Array)) {
    throw new models.InputError(`expected a file's bytes or text, got ${models.quote(content)}`);
  }
}

function bytesOf(content: Uint8Array | string): Uint8Array {
  requireContent(content);
  return typeof content === 'string' ? Buffer.from(content) : content;
}

/**
 * Reads the content of a JSON, CBF, MPS, QPS or MOSEK JSON task file, plain or gzip. `relax` drops integrality
 * instead of refusing the file.
 */
export function readProblem(content: Uint8Array | string, options: { relax?: boolean } = {}): models.Problem {
  requireContent(content);
  return formats.readProblem(content, { relax: options.relax });
}

/** Reads a CSV file with a row per date and a column per asset. `notes` tells of all that was skipped or assumed. */
export function readTable(
  content: Uint8Array | string,
  options?: models.TableOptions,
): { table: models.Table; notes: string[] } {
  return formats.readTable(bytesOf(content), options);
}

/** Reads a CSV file with a column per parameter and a row per point. */
export function readPoints(content: Uint8Array | string, options?: models.CsvOptions): models.Point[] {
  return formats.readPoints(bytesOf(content), options);
}
