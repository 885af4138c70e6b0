import { parseJson, readText } from '@coneyard/formats';
import type { Particulars } from '@coneyard/models';
import { unpackJson } from '@coneyard/store/codec';
import { unpackRequest } from '../readers/outlines.js';

/**
 * The body as it was sent, the stored problem of a job that may have come as a file in any format, or the outline of a
 * request whose matrix is with its portfolio or template.
 */
export type RequestSource =
  { body: Uint8Array } | { problem: Uint8Array } | { outline: Uint8Array; model: Uint8Array };

function requestOf(source: RequestSource): object {
  if ('body' in source) return parseJson(readText(source.body)) as object;
  return 'problem' in source
    ? { problem: unpackJson(source.problem) }
    : unpackRequest(source.outline, source.model);
}

/** A submission's JSON, with what was said in its query or in a retry moved into it. */
export function requestText(input: RequestSource & { particulars: Particulars }): Uint8Array {
  return new TextEncoder().encode(JSON.stringify({ ...requestOf(input), ...input.particulars }));
}
