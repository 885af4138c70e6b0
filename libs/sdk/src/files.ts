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
 * Reads the content of a problem file, plain or compressed: JSON, CBF, MPS, LP, SDPA, MathOptFormat, or MOSEK's task,
 * JSON task or PTF. `relax` drops integrality.
 */
export function readProblem(content: Uint8Array | string, options: { relax?: boolean } = {}): models.Problem {
  requireContent(content);
  return formats.readProblem(content, { relax: options.relax });
}

/** Reads a CSV file of prices, returns or values. `notes` tells of all that was chosen, skipped or assumed. */
export function readTable<const Options extends models.TableOptions = { kind?: 'prices' }>(
  content: Uint8Array | string,
  options?: Options,
): formats.TableReading<formats.TableFor<Options>> {
  return formats.readTable(bytesOf(content), options);
}

/** As `readTable`, but also from a workbook, a Parquet file or a zip file, or from several files by their names. */
export async function readDataset<const Options extends models.TableOptions = { kind?: 'prices' }>(
  content: Uint8Array | string | { name: string; content: Uint8Array | string }[],
  options?: Options,
): Promise<formats.TableReading<formats.TableFor<Options>>> {
  const files = Array.isArray(content)
    ? content.map((file) => ({ name: file.name, bytes: bytesOf(file.content) }))
    : [{ bytes: bytesOf(content) }];
  return (await formats.readDataset(files, options)) as formats.TableReading<formats.TableFor<Options>>;
}

/** Reads a CSV file with a column per parameter and a row per point. */
export function readPoints(content: Uint8Array | string, options?: models.CsvOptions): models.Point[] {
  return formats.readPoints(bytesOf(content), options);
}
