import {
  parseWith,
  portfolioSchemaOf,
  templateLeaves,
  type PlannedPortfolio,
  type Portfolio,
  type Real,
} from '@coneyard/models';
import { z } from 'zod';
import { namesIn } from './expression.js';
import { compileSubstitution, type Path, type Slot } from './substitution.js';

/** Tells an expression from other text, such as a ticker. */
class Marker {
  constructor(readonly text: string) {}
}

const markingSchema = portfolioSchemaOf(templateLeaves(z.string().transform((text) => new Marker(text))));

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

/** A planned portfolio that holds expressions. */
export class PortfolioTemplate {
  /** With NaN for each expression. */
  readonly base: PlannedPortfolio;
  private readonly slots: Slot[] = [];

  constructor({ attachments, ...template }: PlannedPortfolio<Real>) {
    const marked = parseWith(markingSchema, template, 'portfolio');
    takeSlots(marked, [], this.slots);
    this.base = { ...(marked as Portfolio), attachments };
  }

  /** The names that its expressions use. */
  get names(): Set<string> {
    return new Set(this.slots.flatMap(({ text }) => namesIn(text)));
  }

  /** Whether any of these fields holds an expression. */
  varies(...fields: (keyof Portfolio)[]): boolean {
    return this.slots.some(({ path }) => (fields as Path).includes(path[0]));
  }

  compile(parameters: readonly string[]): (values: ArrayLike<number>) => PlannedPortfolio {
    return compileSubstitution(this.base, this.slots, parameters, 'portfolio');
  }
}
