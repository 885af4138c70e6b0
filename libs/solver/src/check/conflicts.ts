import type { Conflict, Problem } from '@coneyard/models';
import type { Model } from '../model/model.js';
import { largest } from '../sparse/vectors.js';

/** Lighter parts of a certificate are rounding. */
const LEAST_WEIGHT = 1e-9;

/** The parts of the problem that carry an infeasibility certificate, heaviest first. */
export function listConflicts(problem: Problem, model: Model, y: Float64Array): Conflict[] {
  const { variableCount, firstConicItem, rows } = model;
  // A row's multiplier times its size does not depend on the units of the row.
  const weightOf = (item: number): number => {
    const row = item - variableCount;
    return (
      Math.abs(y[item]) * ((row >= 0 && largest(rows.values, rows.start[row], rows.start[row + 1])) || 1)
    );
  };
  const conflicts: Conflict[] = [];
  for (let item = 0; item < firstConicItem; item++) {
    if (y[item] === 0) continue;
    const kind = item < variableCount ? 'variable' : 'constraint';
    const index = item < variableCount ? item : item - variableCount;
    const names = item < variableCount ? problem.variables.names : problem.constraints?.names;
    const side = y[item] > 0 ? 'lower' : 'upper';
    conflicts.push({ kind, index, name: names?.[index] || `${kind} ${index}`, side, weight: weightOf(item) });
  }
  let item = firstConicItem;
  model.cones.forEach(({ dim, name }, index) => {
    let weight = 0;
    for (const end = item + dim; item < end; item++) weight = Math.max(weight, weightOf(item));
    if (weight > 0) conflicts.push({ kind: 'cone', index, name: name || `cone ${index}`, weight });
  });
  conflicts.sort((a, b) => b.weight - a.weight);
  const heaviest = conflicts[0]?.weight;
  for (const conflict of conflicts) conflict.weight /= heaviest;
  return conflicts.filter(({ weight }) => weight >= LEAST_WEIGHT);
}
