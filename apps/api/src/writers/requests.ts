import { parseJson, readText } from '@coneyard/formats';
import type { Particulars } from '@coneyard/models';
import { unpackJson } from '@coneyard/store/codec';

/** The body as it was sent, or the stored problem of a job that may have come as a file in any format. */
export type RequestSource = { body: Uint8Array } | { problem: Uint8Array };

/** A submission's JSON, with what was said in its query or in a retry moved into it. */
export function requestText(input: RequestSource & { particulars: Particulars }): Uint8Array {
  const model =
    'body' in input ? (parseJson(readText(input.body)) as object) : { problem: unpackJson(input.problem) };
  return new TextEncoder().encode(JSON.stringify({ ...model, ...input.particulars }));
}
