import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { refusalOf } from '../../models/test/samples.js';
import { readProblem } from '../src/read-problem.js';
import { CBF, edited, JSON_PROBLEM, MPS, SAMPLES } from './samples.js';

const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const BOM = '\uFEFF';

const SAVED_AS: Record<string, (text: string) => Uint8Array | string> = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(BOM + text),
  'a string with a mark': (text) => BOM + text,
  'UTF-16LE': (text) => utf16(BOM + text),
  'UTF-16BE': (text) => utf16(BOM + text).swap16(),
  'UTF-16LE without a mark': utf16,
  'UTF-16BE without a mark': (text) => utf16(text).swap16(),
  'Windows-1252': (text) => Buffer.from(text, 'latin1'),
  gzip: (text) => gzipSync(text),
  'gzip of UTF-16 with CRLF': (text) => gzipSync(utf16(BOM + text.replaceAll('\n', '\r\n'))),
  'CRLF line ends': (text) => text.replaceAll('\n', '\r\n'),
  'CR line ends': (text) => text.replaceAll('\n', '\r'),
  tabs: (text) => text.replace(/ {1,4}/g, '\t'),
  'blank lines and trailing blanks': (text) => `\n\n${text.replaceAll('\n', '  \n \n')}`,
  'no last line end': (text) => text.trimEnd(),
};

describe.each(Object.entries(SAMPLES))('a %s file', (_, text) => {
  test.each(Object.keys(SAVED_AS))('is the same problem saved as %s', (form) => {
    expect(readProblem(SAVED_AS[form](text))).toEqual(readProblem(text));
  });
});

test.each(['-2.5D-1', '-2.5d-01', '-.25E+00', '-25.E-2', '-0.25+000'])('the number %s is -0.25', (number) => {
  for (const text of [CBF, MPS]) {
    expect(readProblem(edited(text, '-2.5e-1', number).text)).toEqual(readProblem(text));
  }
});

test('a stray Windows-1252 byte leaves the rest of a UTF-8 file as it is', () => {
  const [before, after] = MPS.split('SAMPLE').map((part) => Buffer.from(part));
  const problem = readProblem(Buffer.concat([before, Buffer.from([0x80, 0x20, 0xeb]), after]));
  expect([problem.name, problem.constraints?.names?.[2]]).toEqual(['€ ë', 'café']);
});

test('a damaged line has the same number in every encoding', () => {
  const { text, line } = edited(MPS, 'demand    2', 'demand    ?');
  for (const form of ['UTF-16BE', 'gzip of UTF-16 with CRLF', 'CR line ends']) {
    expect(refusalOf(() => readProblem(SAVED_AS[form](text))).line).toBe(line);
  }
});

test('a syntax error in JSON has its line', () => {
  const { text, line } = edited(JSON_PROBLEM, '"maximize"', 'maximize');
  expect(refusalOf(() => readProblem(text))).toMatchObject({
    line,
    message: expect.stringContaining('"maximize"'),
  });
});

test.each([
  [/empty/, Buffer.from(' \n')],
  [/line 1: not a known problem format.*"Optimize"/, Buffer.from('Optimize\n obj: x\nEnd\n')],
  [/gzip data is damaged/, gzipSync(MPS).subarray(0, 60)],
  [/zip file; unpack it first/, Buffer.from('PK\x03\x04')],
  [/UTF-32/, Buffer.from([0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0])],
  [/maxJsonDepth/, Buffer.from('['.repeat(100_000))],
])('what is no problem file is refused: %s', (reason, bytes) => {
  expect(refusalOf(() => readProblem(bytes)).message).toMatch(reason);
});

test('brackets within text are no nesting, whatever is escaped beside them', () => {
  for (const name of ['['.repeat(50), `\\"${'{'.repeat(50)}`, 'ends in \\']) {
    const problem = { name, objective: { sense: 'minimize', linear: [1] }, variables: { count: 1 } };
    const text = JSON.stringify(problem);
    expect(readProblem(text, { limits: { maxJsonDepth: 3 } }).name).toBe(name);
    expect(() => readProblem(text, { limits: { maxJsonDepth: 2 } })).toThrow('maxJsonDepth');
  }
});

test('inflating stops at the size limit', () => {
  const small = gzipSync(MPS + ' '.repeat(1e6));
  expect(() => readProblem(small, { limits: { maxBytes: 1e5 } })).toThrow('maxBytes');
});

test.each(Object.entries(SAMPLES))('limits hold for %s', (_, text) => {
  for (const limit of ['maxVariables', 'maxRows', 'maxNonzeros']) {
    expect(() => readProblem(text, { limits: { [limit]: 1 } })).toThrow(limit);
  }
});
