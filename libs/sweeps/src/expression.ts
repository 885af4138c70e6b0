import { InputError, quote, PARAMETER_NAME_PATTERN } from '@coneyard/models';

/** Gives an expression's value for parameter values, which are in the order of the names it was parsed with. */
export type Expression = (values: ArrayLike<number>) => number;
const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?`;
const TOKEN = new RegExp(`(${NUMBER})|(${PARAMETER_NAME_PATTERN})|\\S`, 'gu');
/** Brackets and signs recurse, so their depth is bounded well within the call stack. */
const MAX_NESTING = 64;
const MAX_NAMES_LISTED = 10;

export function namesIn(text: string): string[] {
  return [...text.matchAll(TOKEN)].flatMap(([, , name]) => name ?? []);
}

/**
 * Parses arithmetic over parameters: numbers, names, `+ - * /` and brackets.
 * The expression throws an InputError for `field` when it divides by zero or overflows.
 */
export function parseExpression(
  text: string,
  parameters: ReadonlyMap<string, number>,
  field: string,
): Expression {
  const refuse = (reason: string): never => {
    throw new InputError(`${reason} in ${quote(text)}`, { field });
  };
  const tokens = [...text.matchAll(TOKEN)];
  let position = 0;
  const peek = (): string | undefined => tokens[position]?.[0];
  const unexpected = (wanted: string): never =>
    refuse(`expected ${wanted} but found ${peek() === undefined ? 'the end' : quote(peek())}`);

  const apply = (operator: string, left: number, right: number): number => {
    if (operator === '+') return left + right;
    if (operator === '-') return left - right;
    if (operator === '*') return left * right;
    return right === 0 ? refuse('division by zero') : left / right;
  };

  /** A chain is evaluated in a loop, so a sum of any length needs no stack. */
  function chain(operators: string[], operand: () => Expression): Expression {
    const first = operand();
    const rest: [string, Expression][] = [];
    while (operators.includes(peek() ?? '')) rest.push([tokens[position++][0], operand()]);
    if (rest.length === 0) return first;
    return (values) => {
      let value = first(values);
      for (const [operator, next] of rest) value = apply(operator, value, next(values));
      return Number.isFinite(value) ? value : refuse('overflow');
    };
  }

  const sum = (depth: number): Expression => chain(['+', '-'], () => chain(['*', '/'], () => factor(depth)));

  function factor(depth: number): Expression {
    if (depth > MAX_NESTING) refuse(`more than ${MAX_NESTING} levels of nesting`);
    const [token, digits, name] = tokens[position] ?? [];
    if (!digits && !name && !['+', '-', '('].includes(token)) unexpected('a number, a parameter or "("');
    position++;
    if (digits) {
      const constant = Number(digits);
      return Number.isFinite(constant) ? () => constant : refuse('overflow');
    }
    if (name) {
      const index = parameters.get(name) ?? refuse(`unknown parameter ${quote(name)} (${known(parameters)})`);
      return (values) => values[index];
    }
    if (token === '(') {
      const inner = sum(depth + 1);
      if (peek() !== ')') unexpected('")"');
      position++;
      return inner;
    }
    const operand = factor(depth + 1);
    return token === '+' ? operand : (values) => 0 - operand(values);
  }

  const expression = sum(0);
  if (position < tokens.length) unexpected('one of + - * /');
  return expression;
}

function known(parameters: ReadonlyMap<string, number>): string {
  const names = [...parameters.keys()];
  const more = names.length > MAX_NAMES_LISTED ? ', ...' : '';
  return `the sweep has ${names.slice(0, MAX_NAMES_LISTED).join(', ')}${more}`;
}
