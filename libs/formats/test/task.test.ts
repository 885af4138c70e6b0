import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { refusalOf } from '../../models/test/samples.js';
import { readRemoteTask } from '../src/mosek/remote-task.js';
import { readProblem } from '../src/read-problem.js';
import { unpack } from '../src/text/decode.js';
import { jtask, TASK_DATA } from './samples.js';

/** The task below, as MOSEK 11.2 saves it, with three parameters set. */
const PACKED = readFileSync(new URL('fixtures/sample.task.zst', import.meta.url));
const AS_JSON = jtask({
  var: { ...TASK_DATA.var, type: ['cont', 'cont', 'cont', 'int', 'cont'] },
  Q: [[0, [0, 1], [0, 0], [2, 1]]],
  qcone: { type: ['dpow'], par: [0.25], members: [[2, 1, 0]] },
});
const PLAIN = Buffer.from(unpack(PACKED));

/** Swapping two letters keeps a header's checksum right. */
function replaced(passage: string, replacement: string): Buffer {
  const copy = Buffer.from(PLAIN);
  copy.write(replacement, copy.indexOf(passage));
  return copy;
}

/** A zstd frame of `count` blocks that each repeat one byte `length` times. */
function repeats(count: number, length: number, windowLog = 17): Buffer {
  const block = (isLast: number) =>
    Buffer.from(Uint32Array.of((length << 3) | 2 | isLast | (0x20 << 24)).buffer);
  const blocks = Array.from({ length: count }, (_, k) => block(k === count - 1 ? 1 : 0));
  return Buffer.concat([Buffer.of(0x28, 0xb5, 0x2f, 0xfd, 0, (windowLog - 10) << 3), ...blocks]);
}

describe('a binary task', () => {
  test.each([
    ['plain', PLAIN],
    ['gzip', gzipSync(PLAIN)],
    ['zstd', PACKED],
  ])('is the same problem as its JSON, when %s', (_, bytes) => {
    expect(readProblem(bytes)).toEqual(readProblem(AS_JSON));
  });

  test('gives a server its parameters and its layout', () => {
    expect(readRemoteTask(PACKED, {})).toMatchObject({
      options: { timeLimitSeconds: 12.5, maxIterations: 77, tolerance: 1e-9, integerGap: 1e-4 },
      layout: { variableCount: 5, accSizes: [3, 3], coneMembers: [[2, 1, 0]], matrixOrders: [] },
    });
  });

  test.each([
    ['Task/data/intvar', 'Task/data/nitvar', /^Task\/data\/nitvar: this part of a task is not supported/],
    ['Task/data/intvar', 'Task/data/intvaz', /bad header/],
    ['numvar=5', 'numvar=6', /var\/boundkey: has 5 entries but needs 6/],
    ['flurx', 'flurz', /the kind "z" is not supported/],
    ['objsense=MAX', 'objsense=TOP', /objective.sense/],
  ])('with %s changed to %s is refused', (passage, replacement, reason) => {
    expect(refusalOf(() => readProblem(replaced(passage, replacement))).message).toMatch(reason);
  });

  test('that is cut off, even between two members, is refused', () => {
    const lastMember = PLAIN.indexOf('Task/parameter/dparam');
    for (let end = 256; end <= lastMember; end += 256)
      expect(() => readProblem(PLAIN.subarray(0, end))).toThrow('cut short');
    expect(() => readProblem(PACKED.subarray(0, -1))).toThrow('the zstd data is damaged: it is cut short');
  });
});

describe('zstd', () => {
  test('frames are joined', () => {
    expect(Buffer.from(unpack(Buffer.concat([repeats(2, 3), repeats(1, 1)]))).toString()).toBe(' '.repeat(7));
  });

  test('unpacking stops at the limit', () => {
    expect(() => unpack(repeats(60, 2 ** 17), { maxBytes: 2 ** 20 })).toThrow('maxBytes');
    expect(() => readProblem(PACKED, { limits: { maxBytes: PLAIN.length - 1 } })).toThrow('maxBytes');
  });

  test('a few bytes cannot ask for a huge window, or for a large one to be moved without end', () => {
    expect(() => unpack(repeats(1, 1, 30))).toThrow('window is too large');
    expect(() => unpack(repeats(10_000, 1, 26))).toThrow('maxBytes');
  });
});
