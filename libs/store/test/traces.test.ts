import type { IterationRecord } from '@coneyard/models';
import { solve } from '@coneyard/solver';
import { expect, test } from 'vitest';
import { pow1 } from '../../../test/support/pow1.js';
import { packJson, unpackJson } from '../src/codec/packed.js';
import { packTrace, unpackTrace, type LogEntry, type Trace } from '../src/codec/traces.js';

/** The solver's own printed log, and the same with its rows left as records. */
function traceOfSolve() {
  const trace: Trace = { log: [], iterations: [] };
  solve(pow1, {}, { log: (line) => trace.log.push(line), onIteration: (row) => trace.iterations.push(row) });
  const rows = [...trace.iterations];
  const entries = trace.log.map((line): LogEntry =>
    /^ +\d/.test(line) ? (rows.shift() as IterationRecord) : line,
  );
  return { trace, entries };
}

test('a stored trace gives the log that the solver prints, and every digit of its iterations', () => {
  const { trace, entries } = traceOfSolve();
  expect(trace.iterations.length).toBeGreaterThan(5);
  const twice = { log: [...trace.log, ...trace.log], iterations: [...trace.iterations, ...trace.iterations] };
  expect(unpackTrace(packTrace([...entries, ...entries]))).toEqual(twice);
  expect(packTrace(entries).length).toBeLessThan(packJson(trace).length / 2);
});

test('figures that are not finite are printed as such', () => {
  const record = { ...traceOfSolve().trace.iterations[0], gap: Infinity, mu: NaN };
  const { log, iterations } = unpackTrace(packTrace([record]));
  expect(iterations).toEqual([record]);
  expect(log[0]).toMatch(/ Infinity +NaN /);
});

test('a trace that was stored as plain JSON is read as it is, and a reader of that form finds the text of a new one', () => {
  const { trace, entries } = traceOfSolve();
  expect(unpackTrace(packJson(trace))).toEqual(trace);
  expect(unpackJson(packTrace(entries))).toMatchObject({
    log: [trace.log[0], trace.log[1], trace.log.at(-1)],
    iterations: [],
  });
});
