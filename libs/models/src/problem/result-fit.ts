import { requireLength } from '../validation.js';
import { totalDim } from './cones.js';
import type { Problem } from './problem.js';
import type { Result } from './result.js';

/** Refuses a result whose vectors have the sizes of another problem. */
export function requireResultFits({ variables, constraints, conic }: Problem, { x, duals }: Result): void {
  requireLength(x ?? undefined, variables.count, 'variable', 'x');
  requireLength(duals?.variables, variables.count, 'variable', 'duals.variables');
  requireLength(duals?.constraints, constraints?.count ?? 0, 'constraint', 'duals.constraints');
  requireLength(duals?.conic, totalDim(conic?.cones), 'conic row', 'duals.conic');
}
