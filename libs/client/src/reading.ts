import type { Page } from '@coneyard/models';

/** The values of an NDJSON stream, one at a time. */
export async function* jsonLines<Value>(stream: ReadableStream<Uint8Array>): AsyncGenerator<Value> {
  const reader = stream.getReader();
  const decoder = new TextDecoder();
  let partial = '';
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const lines = decoder.decode(chunk.value, { stream: true }).split('\n');
      lines[0] = partial + lines[0];
      partial = lines.pop() as string;
      for (const line of lines) yield JSON.parse(line);
    }
    if (partial) yield JSON.parse(partial);
  } finally {
    // Frees the connection if the caller stopped early. A failed stream has thrown already.
    await reader.cancel().catch(() => {});
  }
}

/** The items of every page of a list. */
export async function allItems<Item>(list: (cursor?: string) => Promise<Page<Item>>): Promise<Item[]> {
  const items: Item[] = [];
  let cursor: string | undefined;
  do {
    const page = await list(cursor);
    items.push(...page.items);
    cursor = page.nextCursor ?? undefined;
  } while (cursor !== undefined);
  return items;
}
