import { z } from 'zod';
import { didYouMean } from './did-you-mean.js';
import { InputError } from './input-error.js';

const LONGEST_QUOTE = 40;

/** A user's value as it appears in a message: on one line and of bounded length. */
export function quote(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}...` : value);
  }
  if (Array.isArray(value)) return 'a list';
  if (ArrayBuffer.isView(value)) return 'a typed array';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** `['cones', 2, 'dim']` as `cones[2].dim`. */
export function fieldName(path: readonly PropertyKey[]): string {
  const steps = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`));
  return steps.join('').replace(/^\./, '');
}

function noneOf(choices: readonly unknown[], given: unknown): string {
  const hint = typeof given === 'string' ? didYouMean(given, choices.map(String)) : '';
  return `expected one of ${choices.join(', ')}, got ${quote(given)}${hint}`;
}

function describe(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return 'is required';
  if (issue.code === 'invalid_type') {
    const expected = {
      int: 'a whole number',
      number: 'a finite number',
      object: 'an object',
      array: 'a list',
    };
    return `expected ${expected[issue.expected as 'int'] ?? `a ${issue.expected}`}, got ${quote(issue.input)}`;
  }
  if (issue.code === 'invalid_value') return noneOf(issue.values, issue.input);
  if (issue.code === 'invalid_union' && issue.discriminator && issue.options) {
    const given = (issue.input as Record<string, unknown>)[issue.discriminator];
    return given === undefined ? 'is required' : noneOf(issue.options as unknown[], given);
  }
  if (issue.code === 'unrecognized_keys') {
    const known = issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape) : [];
    return `unknown key${didYouMean(issue.keys[0], known)}`;
  }
  return undefined;
}

/** Zod copies this and sets `async`. If that added a key, each copy would have a shape of its own, which is slow to read. */
const PARSING = { error: describe, async: false };

function firstFault(error: z.ZodError): { path: PropertyKey[]; message: string } {
  // A misspelt key also makes the right one missing, and the misspelling is the better clue.
  const unknown = error.issues.find((issue) => issue.code === 'unrecognized_keys');
  if (!unknown) return error.issues[0];
  return { path: [...unknown.path, quote(unknown.keys[0]).slice(1, -1)], message: unknown.message };
}

/** Parses with a schema and reports the first fault as an InputError. `root` prefixes the field's name. */
export function parseWith<T>(schema: z.ZodType<T>, value: unknown, root?: string): T {
  const parsed = schema.safeParse(value, PARSING);
  if (parsed.success) return parsed.data;
  const { path, message } = firstFault(parsed.error);
  throw new InputError(message, { field: fieldName(root ? [root, ...path] : path) });
}

/**
 * `second` for a value that `isSecond`, and otherwise `first`. A union would accept the same, but could not tell
 * which alternative was meant, and so could not name the fault within it.
 */
export function choice<First, Second>(
  first: z.ZodType<First>,
  isSecond: (value: unknown) => boolean,
  second: z.ZodType<Second>,
): z.ZodType<First | Second> {
  const schema = z.unknown().check((payload) => {
    const parsed = (isSecond(payload.value) ? second : first).safeParse(payload.value, PARSING);
    if (parsed.success) payload.value = parsed.data;
    else payload.issues.push({ code: 'custom', ...firstFault(parsed.error), input: payload.value });
  });
  return schema.meta({
    // Worked out only when the API is described, and not each time a program starts.
    get anyOf() {
      return z.toJSONSchema(z.union([first, second]), { io: 'input' }).anyOf;
    },
  }) as z.ZodType<First | Second>;
}

/**
 * A list checked in one pass that copies nothing and stops at the first fault. `z.array` would allocate for
 * each of millions of entries, and an issue for each bad one. `fault` judges an entry; `items` is its JSON Schema.
 */
function longList<T>(
  items: object,
  fault: (entry: unknown) => { path: PropertyKey[]; message: string } | undefined,
): z.ZodType<T[]> {
  const schema = z.unknown().check(({ value, issues }) => {
    if (!Array.isArray(value)) {
      issues.push({ code: 'invalid_type', expected: 'array', input: value });
      return;
    }
    // Not by index: a compiled `value[i]` that has met a list of text converts each list of numbers to one of boxed
    // numbers, which takes three times the memory and is copied to the solver fifty times as slowly.
    const i = value.findIndex(fault);
    const found = i >= 0 && fault(value[i]);
    if (found)
      issues.push({ code: 'custom', message: found.message, path: [i, ...found.path], input: value[i] });
  });
  return schema.meta({ type: 'array', items }) as z.ZodType<T[]>;
}

export function scalarList<T>(
  items: object,
  expected: string,
  accepts: (entry: unknown) => boolean,
): z.ZodType<T[]> {
  return longList(items, (entry) =>
    accepts(entry) ? undefined : { path: [], message: `expected ${expected}, got ${quote(entry)}` },
  );
}

/** A long list of entries that `item` accepts as they are: its defaults and transforms are not applied. */
export function listOf<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  const { $schema, ...items } = z.toJSONSchema(item);
  return longList(items, (entry) => {
    const parsed = item.safeParse(entry, PARSING);
    return parsed.success ? undefined : firstFault(parsed.error);
  });
}

/** An object of such values, kept as it is. `z.record` would silently drop the key `__proto__`. */
export function recordOf<T>(item: z.ZodType<T>): z.ZodType<Record<string, T>> {
  const { $schema, ...additionalProperties } = z.toJSONSchema(item);
  const schema = z.unknown().check(({ value, issues }) => {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) {
      issues.push({ code: 'invalid_type', expected: 'object', input: value });
      return;
    }
    for (const [key, entry] of Object.entries(value)) {
      const { error } = item.safeParse(entry, PARSING);
      if (!error) continue;
      const { path, message } = firstFault(error);
      issues.push({ code: 'custom', message, path: [key, ...path], input: entry });
      return;
    }
  });
  return schema.meta({ type: 'object', additionalProperties }) as z.ZodType<Record<string, T>>;
}

export const numberList = scalarList<number>({ type: 'number' }, 'a finite number', Number.isFinite);

export const indexList = scalarList<number>(
  { type: 'integer', minimum: 0 },
  'a whole number from 0',
  (entry) => Number.isInteger(entry) && (entry as number) >= 0,
);

export const textList = scalarList<string>({ type: 'string' }, 'text', (entry) => typeof entry === 'string');

export function requireLength(
  list: { length: number } | undefined,
  size: number,
  of: string,
  field: string,
): void {
  if (list && list.length !== size) {
    throw new InputError(`has ${list.length} entries but needs ${size}, one per ${of}`, { field });
  }
}

export function requireBelow(indices: readonly number[], size: number, of: string, field: string): void {
  const k = indices.findIndex((index) => index >= size);
  if (k >= 0) throw new InputError(outOfRange(indices[k], size, of), { field: `${field}[${k}]` });
}

export function outOfRange(index: number, size: number, of: string): string {
  return `there is no ${of} ${index}: the count is ${size} and indices start at 0`;
}
