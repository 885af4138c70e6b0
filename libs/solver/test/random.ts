import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { mersenne } from 'pure-rand/generator/mersenne';

export interface Random {
  between(low: number, high: number): number;
  /** Uniform in the logarithm. */
  magnitude(low: number, high: number): number;
  index(size: number): number;
  pick<T>(choices: readonly T[]): T;
  normal(): number;
}

export function seeded(seed: number): Random {
  const generator = mersenne(seed);
  const uniform = () => uniformFloat64(generator);
  const index = (size: number) => Math.floor(size * uniform());
  return {
    between: (low, high) => low + (high - low) * uniform(),
    magnitude: (low, high) => low * (high / low) ** uniform(),
    index,
    pick: (choices) => choices[index(choices.length)],
    normal: () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform()),
  };
}

export function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}
