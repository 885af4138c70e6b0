import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { InputError } from '@coneyard/models';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readProblem } from '../src/read-problem.js';
import { writeProblem } from '../src/write-problem.js';
import { unpack } from '../src/text/decode.js';
import { SAMPLES } from './samples.js';

const RUNS = { seed: 7, numRuns: 1000 };
/** Tight enough that a mutated count cannot make a run slow. */
const limits = { maxBytes: 2 ** 20, maxVariables: 1000, maxRows: 1000 };
const AWKWARD_WORDS = [
  ...['[', ']', '<=', '^', '*', ':', ';', "'", 'End', 'inf'],
  ...['', '\n', '-1', '0', '0.5', '1e308', '-1e308', '1e999', 'NaN', '4294967296', '999999999'],
  ...[
    'null',
    '[]',
    '{}',
    '"',
    '\0',
    '__proto__',
    '"constructor"',
    'ENDATA',
    'CSECTION',
    'CHANGE',
    "'MARKER'",
  ],
];

/** A file is either refused with a one-line reason, or read as a problem that can be written and read again. */
function expectReadOrRefused(content: string | Uint8Array): void {
  let problem;
  try {
    problem = readProblem(content, { relax: true, limits });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    expect(error.message).toMatch(/^[^\n]{1,400}$/);
    return;
  }
  expect(readProblem(writeProblem(problem, 'json')).variables.count).toBe(problem.variables.count);
}

/** Up to four pieces replaced, each by an awkward word or by another of the pieces. */
function mutations<T>(pieces: T[], replacement: fc.Arbitrary<T>): fc.Arbitrary<T[]> {
  const edit = fc.tuple(
    fc.noBias(fc.nat(pieces.length - 1)),
    fc.oneof(replacement, fc.constantFrom(...pieces)),
  );
  return fc
    .array(edit, { minLength: 1, maxLength: 4 })
    .map((edits) => edits.reduce((mutated, [index, piece]) => mutated.with(index, piece), pieces));
}

describe.each(Object.entries(SAMPLES))('a %s file never crashes its reader', (_, text) => {
  test.each([
    ['words', /[^\s,]+[\s,]*/g, ' '],
    ['values', /"[^"]*"|[\w.+-]+|[^\w".+-]+/g, ''],
    ['lines', /.*\n?/g, '\n'],
  ])('with %s changed', (_, piece, gap) => {
    const awkward = fc.constantFrom(...AWKWARD_WORDS.map((word) => word + gap));
    const files = mutations(text.match(piece)!, awkward).map((pieces) => pieces.join(''));
    fc.assert(fc.property(files, expectReadOrRefused), RUNS);
  });

  test('with bytes changed, plain or compressed', () => {
    const files = [Buffer.from(text), gzipSync(text)].map((bytes) => mutations([...bytes], fc.nat(255)));
    fc.assert(
      fc.property(
        fc.oneof(...files).map((bytes) => Buffer.from(bytes)),
        expectReadOrRefused,
      ),
      RUNS,
    );
  });

  test('cut off anywhere', () => {
    for (let end = 0; end < text.length; end++) expectReadOrRefused(text.slice(0, end));
  });
});

describe('a binary task never crashes its reader', () => {
  const packed = readFileSync(new URL('fixtures/sample.task.zst', import.meta.url));
  const plain = unpack(packed);
  // Most of an archive is padding, so the edits go where there are numbers.
  const places = [...plain.keys()].filter((at) => at % 512 < 160 && at < plain.length - 12_000);

  test.each([
    ['plain', plain, places],
    ['packed with zstd', packed, [...packed.keys()]],
  ])('with bytes changed, %s', (_, bytes, places) => {
    const edit = fc.tuple(fc.noBias(fc.nat(places.length - 1)), fc.oneof(fc.nat(12), fc.nat(255)));
    const files = fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) => {
      const copy = Buffer.from(bytes);
      for (const [k, byte] of edits) copy[places[k]] = byte;
      return copy;
    });
    fc.assert(fc.property(files, expectReadOrRefused), RUNS);
  });
});

// A reader that took quadratic time over any of these would run into the test's timeout.
test.each([
  ['digits', `VER\n${'1'.repeat(60_000)}x\n`],
  ['blanks', `${' '.repeat(3e6)}x`],
  ['one line', `ROWS\n${'N '.repeat(2e6)}`],
  ['stars', `ROWS\n ${'*'.repeat(3e6)}x`],
  ['brackets', `min\n ${'a['.repeat(1e6)}`],
  ['signs', `min\n ${'- '.repeat(1e6)}`],
  ['quotes', `Task\nVariables\n ${"'a\\".repeat(2e4)}`],
  ['bad entries', `{"objective": {"sense": "minimize", "linear": [${'null,'.repeat(1e6)}0]}}`],
])('a long run of %s is refused', (_, text) => {
  expect(() => readProblem(text)).toThrow(InputError);
});
