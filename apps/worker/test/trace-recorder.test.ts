import { solve } from '@coneyard/solver';
import { packJson, packTrace, unpackJson, unpackTrace, type Trace } from '@coneyard/store/codec';
import { expect, test } from 'vitest';
import { pow1 } from '../../../test/support/pow1.js';
import { TraceRecorder } from '../src/in-thread/trace-recorder.js';

function printedTrace(): Trace {
  const trace: Trace = { log: [], iterations: [] };
  solve(pow1, {}, { log: (line) => trace.log.push(line), onIteration: (row) => trace.iterations.push(row) });
  return trace;
}

function recordedTrace(solves = 1) {
  const recorder = new TraceRecorder(() => {});
  for (let k = 0; k < solves; k++) solve(pow1, {}, recorder);
  return recorder.pack();
}

const untimed = ({ log, iterations }: Trace) => ({
  log: log.map((line) => line.replace(/ +\d+\.\d{3}$/, '')),
  iterations: iterations.map(({ seconds, ...figures }) => figures),
});

test('a stored trace gives the log that the solver prints and every digit of its iterations, in half the bytes', () => {
  const { log, iterations } = untimed(printedTrace());
  expect(iterations.length).toBeGreaterThan(5);
  const twice = { log: [...log, ...log], iterations: [...iterations, ...iterations] };
  expect(untimed(unpackTrace(recordedTrace(2)))).toEqual(twice);
  expect(recordedTrace().length).toBeLessThan(packJson(printedTrace()).length / 2);
});

test('a long log keeps its beginning and its end', () => {
  const { log } = untimed(printedTrace());
  const long = untimed(unpackTrace(recordedTrace(200))).log;
  expect([long.length, long.slice(0, log.length), long.slice(-log.length)]).toEqual([2000, log, log]);
});

test('figures that are not finite are printed as such', () => {
  const record = { ...printedTrace().iterations[0], gap: Infinity, mu: NaN };
  const { log, iterations } = unpackTrace(packTrace([record]));
  expect(iterations).toEqual([record]);
  expect(log[0]).toMatch(/ Infinity +NaN /);
});

test('a trace that was stored as plain JSON is read as it is, and a reader of that form finds the text of a new one', () => {
  const trace = printedTrace();
  expect(unpackTrace(packJson(trace))).toEqual(trace);
  expect(unpackJson(recordedTrace())).toMatchObject({
    log: [trace.log[0], trace.log[1], trace.log.at(-1)],
    iterations: [],
  });
});
