import { coneFault, hasWeights, isExponential, quote, type Cone, type ConeType } from '@coneyard/models';
import { REFUSALS } from '../common/refusals.js';
import type { PtfTokens } from './ptf-blocks.js';
import { PTF_CONE_NAMES } from './ptf-names.js';

export type PtfDomain = { lower: number; upper: number } | { cone: Cone } | { matrixOrder: number };

const CONE_TYPES = new Map<string, ConeType>([
  ...Object.entries(PTF_CONE_NAMES).map(([type, name]) => [name, type as ConeType] as const),
  ['SOC', 'quadratic'],
  ['RSOC', 'rotated_quadratic'],
]);

/** What stands between brackets: `[]`, `[3]`, `[0;+inf]`, `[QUAD(3)]`, `[PPOW(3;1,2)]` or `[PSD(2)]`. */
export function readDomain(tokens: PtfTokens): PtfDomain {
  tokens.require('[');
  const domain = tokens.atName && !tokens.atInfinity ? readNamedDomain(tokens) : readInterval(tokens);
  tokens.require(']');
  return domain;
}

function readInterval(tokens: PtfTokens): PtfDomain {
  if (tokens.next === ']') return { lower: -Infinity, upper: Infinity };
  const lower = tokens.bound();
  const upper = tokens.accept(';') ? tokens.bound() : lower;
  if (lower === Infinity || upper === -Infinity) tokens.fail('this bounds an item to an infinite value');
  return { lower, upper };
}

function readNamedDomain(tokens: PtfTokens): PtfDomain {
  const { name: kind } = tokens.name();
  if (kind === 'OR' || kind === 'AND') tokens.fail(REFUSALS.disjunctions);
  const type = CONE_TYPES.get(kind);
  if (!type && kind !== 'PSD') tokens.fail(`the domain ${quote(kind)} is not supported`);
  if (type && isExponential(type) && tokens.next !== '(') return { cone: { type, dim: 3 } };
  tokens.require('(');
  const dim = tokens.count();
  const alpha: number[] = [];
  // After a semicolon come all the weights. After a comma, one weight stands for the pair (a, 1 - a).
  const listsAll = tokens.next === ';';
  while (tokens.accept(';') || tokens.accept(',')) alpha.push(tokens.number());
  if (!listsAll && alpha.length === 1) alpha.push(1 - alpha[0]);
  tokens.require(')');
  if (!type) return { matrixOrder: dim };
  const cone = { type, dim, ...((hasWeights(type) || alpha.length > 0) && { alpha }) };
  const fault = dim > 0 && coneFault(cone);
  return fault ? tokens.fail(fault.reason) : { cone };
}
