import { expect, test } from 'vitest';
import { readProblem, solve } from '../src/index.js';

/** Optimises t, which stands in place of the `null` among a set's entries. */
function extreme(sense: string, set: object, entries: (number | null)[]) {
  const terms = [{ output_index: entries.indexOf(null) + 1, scalar_term: { coefficient: 1, variable: 't' } }];
  const model = {
    version: { major: 1, minor: 7 },
    variables: [{ name: 't' }],
    objective: { sense, function: { type: 'Variable', name: 't' } },
    constraints: [
      {
        function: { type: 'VectorAffineFunction', terms, constants: entries.map((entry) => entry ?? 0) },
        set,
      },
    ],
  };
  return solve(readProblem(JSON.stringify(model)));
}

test.each([
  ['min', { type: 'SecondOrderCone', dimension: 3 }, [null, 3, -4], 5],
  ['min', { type: 'RotatedSecondOrderCone', dimension: 3 }, [null, 2, 6], 9],
  ['min', { type: 'ExponentialCone' }, [1, 2, null], 2 * Math.exp(0.5)],
  ['min', { type: 'DualExponentialCone' }, [-2, 1, null], 2 * Math.exp(-1.5)],
  ['max', { type: 'PowerCone', exponent: 0.25 }, [16, 1, null], 2],
  ['max', { type: 'DualPowerCone', exponent: 0.25 }, [4, 0.75, null], 2],
  ['max', { type: 'GeometricMeanCone', dimension: 4 }, [null, 1, 3, 9], 3],
  ['min', { type: 'NormOneCone', dimension: 3 }, [null, 3, -4], 7],
  ['min', { type: 'NormInfinityCone', dimension: 3 }, [null, 3, -4], 4],
  [
    'min',
    { type: 'RelativeEntropyCone', dimension: 5 },
    [null, 1, 5, 2, 3],
    2 * Math.log(2) + 3 * Math.log(0.6),
  ],
  ['max', { type: 'PositiveSemidefiniteConeTriangle', side_dimension: 2 }, [4, null, 9], 6],
])("the %s over MathOptFormat's %j with %j is that of its definition", (sense, set, entries, expected) => {
  expect(extreme(sense, set, entries).primalObjective).toBeCloseTo(expected, 6);
});

test('what is below a geometric mean may be as negative as it likes', () => {
  expect(extreme('min', { type: 'GeometricMeanCone', dimension: 3 }, [null, 1, 4]).status).toBe(
    'dual_infeas_cer',
  );
});
