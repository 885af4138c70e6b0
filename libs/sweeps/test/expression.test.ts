import { expect, it } from 'vitest';
import { parseExpression } from '../src/expression.js';

const PARAMETERS = new Map([
  ['a', 0],
  ['λ_2', 1],
]);
const evaluate = (text: string) => parseExpression(text, PARAMETERS, 'field')([3, 0.5]);

it.each([
  ['a', 3],
  [' 1 - a ', -2],
  ['1 + a * λ_2', 2.5],
  ['(1 + a) * λ_2', 2],
  ['8 - a - 1', 4],
  ['12 / a / 2', 2],
  ['-a * -2', 6],
  ['2 - -(+a)', 5],
  ['1e-3 + .5 + 2.', 2.501],
])('%s is %d', (text, value) => expect(evaluate(text)).toBeCloseTo(value, 14));

it.each([
  ['', /expected a number, a parameter or "\(" but found the end/],
  ['2a', /expected one of \+ - \* \/ but found "a"/],
  ['a ^ 2', /found "\^"/],
  ['a ** 2', /found "\*"/],
  ['0,5', /found ","/],
  ['(a', /expected "\)"/],
  ['b', /field: unknown parameter "b" \(the sweep has a, λ_2\)/],
  ['process.exit(1)', /unknown parameter "process"/],
  ['constructor', /unknown parameter/],
  ['1 / (a - 3)', /field: division by zero in "1 \/ \(a - 3\)"/],
  ['1 / (1e308 * a)', /overflow/],
  ['1e999', /overflow/],
])('%j is refused', (text, message) => expect(() => evaluate(text)).toThrow(message));

it('takes a sum of any length, but bounds nesting', () => {
  expect(evaluate(Array(50_000).fill('a').join('+'))).toBe(150_000);
  expect(() => evaluate('('.repeat(50_000))).toThrow(/levels of nesting/);
  expect(() => evaluate('-'.repeat(50_000))).toThrow(/levels of nesting/);
});
