import { type Portfolio, portfolioSchemaOf, parseWith, type Real, realOr } from '@coneyard/models';
import { checkPortfolio, portfolioBuilder, type BuiltPortfolio } from '@coneyard/portfolio';
import { z } from 'zod';
import { compileSubstitution, type Path, type Slot } from './substitution.js';

/** Tells an expression from other text, such as a ticker. */
class Marker {
  constructor(readonly text: string) {}
}

const markingSchema = portfolioSchemaOf(realOr(z.string().transform((text) => new Marker(text))));

/** Replaces each Marker by NaN, in place, and records it. */
function takeSlots(node: object, path: Path, slots: Slot[]): void {
  const container = node as Record<string | number, unknown>;
  for (const key of Array.isArray(node) ? node.keys() : Object.keys(node)) {
    const child = container[key];
    if (child instanceof Marker) {
      slots.push({ path: [...path, key], text: child.text });
      container[key] = NaN;
    } else if (typeof child === 'object' && child !== null) takeSlots(child, [...path, key], slots);
  }
}

function compile(template: Portfolio<Real>, parameters: readonly string[]) {
  const slots: Slot[] = [];
  const marked = parseWith(markingSchema, template, 'portfolio');
  takeSlots(marked, [], slots);
  const base = marked as Portfolio;
  return { base, substitute: compileSubstitution(base, slots, parameters, 'portfolio') };
}

/** Refuses a template that is wrong whatever the values of its parameters. */
export function checkPortfolioTemplate(template: Portfolio<Real>, parameters: readonly string[]): void {
  checkPortfolio(compile(template, parameters).base);
}

export function compilePortfolioTemplate(
  template: Portfolio<Real>,
  parameters: readonly string[],
): (values: ArrayLike<number>) => BuiltPortfolio {
  const { substitute } = compile(template, parameters);
  const build = portfolioBuilder();
  return (values) => build(substitute(values));
}
