/** The way to a value in a JSON document. Keys stay apart, since a ticker such as BRK.B holds a dot. */
export type Path = (string | number)[];
export type Json = Record<string, unknown>;

export function isRecord(value: unknown): value is Json {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function valueAt(document: unknown, path: Path): unknown {
  return path.reduce(
    (node, key) =>
      typeof node === 'object' && node !== null && Object.hasOwn(node, key) ? (node as Json)[key] : undefined,
    document,
  );
}

/** A copy with the value replaced. `undefined` removes it, and with it each object that it leaves empty. */
export function withValue<Document>(document: Document, [key, ...rest]: Path, value: unknown): Document {
  let child = rest.length > 0 ? withValue(valueAt(document, [key]), rest, value) : value;
  const isEmptied = value === undefined && isRecord(child) && Object.keys(child).length === 0;
  if (isEmptied && typeof key === 'string') child = undefined;
  if (typeof key === 'number') {
    const list: unknown[] = Array.isArray(document) ? document : [];
    return (child === undefined ? list.toSpliced(key, 1) : list.toSpliced(key, 1, child)) as Document;
  }
  const entries = Object.entries({ ...(isRecord(document) && document), [key]: child });
  return Object.fromEntries(entries.filter(([, kept]) => kept !== undefined)) as Document;
}

/** As the server names a field in a refusal: `limits.groups[2].max`. */
export function fieldName(path: Path): string {
  return path.map((key, at) => (typeof key === 'number' ? `[${key}]` : at > 0 ? `.${key}` : key)).join('');
}

/** Each number, text, flag and null of a document, with its path. */
export function* leavesOf(node: unknown, path: Path = []): Generator<[Path, unknown]> {
  if (typeof node !== 'object' || node === null) return yield [path, node];
  for (const [key, child] of Array.isArray(node) ? node.entries() : Object.entries(node))
    yield* leavesOf(child, [...path, key]);
}
