import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MPS_PROBLEM } from '../../models/test/samples.js';
import { readProblem } from '../src/read-problem.js';
import { writeProblem } from '../src/write-problem.js';
import { arbitraryProblem } from './arbitrary-problem.js';
import { meaning, names } from './meaning.js';

const RUNS = { seed: 20, numRuns: 200 };

test('JSON gives back the very problem', () => {
  const property = fc.property(arbitraryProblem, (problem) => {
    expect(readProblem(writeProblem(problem, 'json'))).toEqual(problem);
  });
  fc.assert(property, RUNS);
});

test('a MOSEK task keeps every digit and name, in ASCII', () => {
  const property = fc.property(arbitraryProblem, (problem) => {
    const text = writeProblem(problem, 'jtask');
    expect(text).toMatch(/^\p{ASCII}*$/u);
    const copy = readProblem(text);
    expect(meaning(copy)).toEqual(meaning(problem));
    expect(names(copy)).toEqual(names(problem));
  });
  fc.assert(property, RUNS);
});

test('CBF keeps the variables, the feasible set and a linear objective', () => {
  const property = fc.property(arbitraryProblem, (drawn) => {
    const problem = { ...drawn, objective: { ...drawn.objective, quadratic: undefined } };
    expect(meaning(readProblem(writeProblem(problem, 'cbf')))).toEqual(meaning(problem));
  });
  fc.assert(property, RUNS);
});

test('CBF refuses a quadratic objective rather than drop it', () => {
  expect(() => writeProblem(MPS_PROBLEM, 'cbf')).toThrow('CBF cannot hold a quadratic objective');
});
