import type { Result } from '@coneyard/models';
import { figure, percent, whole } from '../formatting/text.js';

/** What the search over integer variables found and proved. A portfolio's objective means little to its reader. */
export function searchFacts(
  { status, primalObjective, bound, nodes }: Result,
  showsObjective: boolean,
): Record<string, string | false> {
  if (nodes === undefined) return {};
  const hasBoth = primalObjective !== null && bound != null;
  return {
    'Best found':
      showsObjective && status !== 'optimal' && primalObjective !== null && figure(primalObjective, 8),
    Bound: showsObjective && bound != null && figure(bound, 8),
    Gap: hasBoth && percent(Math.abs(primalObjective - bound) / (Math.abs(primalObjective) || 1), 2),
    Nodes: whole(nodes),
  };
}
