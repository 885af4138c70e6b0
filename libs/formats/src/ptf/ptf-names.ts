import type { ConeType } from '@coneyard/models';

export const PTF_CONE_NAMES: Record<ConeType, string> = {
  zero: 'ZERO',
  free: 'FREE',
  nonnegative: 'POSITIVE',
  nonpositive: 'NEGATIVE',
  quadratic: 'QUAD',
  rotated_quadratic: 'RQUAD',
  power: 'PPOW',
  dual_power: 'DPOW',
  geometric_mean: 'PGEOMEAN',
  dual_geometric_mean: 'DGEOMEAN',
  exponential: 'PEXP',
  dual_exponential: 'DEXP',
  semidefinite: 'SVECPSD',
};

const SIMPLE_ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

/**
 * A name as it stands in a file: bare if it is a word, else between quotes. Letters outside ASCII stay as they are,
 * because MOSEK 11.2 misreads the escapes that it writes for them.
 */
export function ptfName(name: string): string {
  if (/^[a-z_]\w*$/i.test(name) && !/^(inf|infinity|nan)$/i.test(name)) return name;
  const escaped = (character: string) =>
    `'\\`.includes(character) ? `\\${character}` : `\\x0${character.charCodeAt(0).toString(16)}`;
  return `'${name.replace(/['\\\0\n\r]/g, escaped)}'`;
}

/** The name that a quoted token stands for. */
export function unquoted(token: string): string {
  return token
    .slice(1, -1)
    .replace(/(?:\\x[\da-f]{2})+|\\(.)/gi, (run, letter?: string) =>
      letter ? (SIMPLE_ESCAPES[letter] ?? letter) : Buffer.from(run.replaceAll('\\x', ''), 'hex').toString(),
    );
}
