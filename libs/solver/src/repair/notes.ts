// The Result's notes: what was repaired, and by how much.
import type { Problem } from '@coneyard/models';
import type { Model } from '../model/model.js';
import { largest } from '../sparse/vectors.js';

const NAMED_ITEMS = 3;

function nameOf({ variables, constraints }: Problem, model: Model, item: number): string {
  const { variableCount, firstConicItem } = model;
  if (item >= firstConicItem) return `conic row ${item - firstConicItem}`;
  const [kind, index, names] =
    item < variableCount
      ? ['variable', item, variables.names]
      : ['constraint', item - variableCount, constraints?.names];
  return `${kind} ${names?.[index] ? JSON.stringify(names[index]) : index}`;
}

function listOf(problem: Problem, model: Model, items: number[]): string {
  const names = items.slice(0, NAMED_ITEMS).map((item) => nameOf(problem, model, item));
  return names.join(', ') + (items.length > NAMED_ITEMS ? ` and ${items.length - NAMED_ITEMS} more` : '');
}

/** `model` holds the bounds as they were given. */
export function crossedBoundsNote(problem: Problem, model: Model, items: number[]): string {
  const most = items.reduce((worst, item) => Math.max(worst, model.lower[item] - model.upper[item]), 0);
  return (
    `The bounds of ${listOf(problem, model, items)} cross by up to ${most.toExponential(1)}. ` +
    'This was taken for rounding, and they were made equal.'
  );
}

export function contradictionNote(problem: Problem, model: Model, items: number[], most: number): string {
  return (
    `The bounds of ${listOf(problem, model, items)} contradict each other by less than the tolerance. ` +
    `This was taken for rounding, and each was eased by up to ${most.toExponential(1)}.`
  );
}

/** `holdsAsGiven` tells whether the answer meets the optimality conditions with Q as it was given. */
export function roundedQuadraticNote(sign: number, shifts: Float64Array, holdsAsGiven: boolean): string {
  const [kind, change] = sign > 0 ? ['positive', 'added to'] : ['negative', 'taken from'];
  return (
    `Q is not ${kind} semidefinite, but rounding of its entries can explain that, so up to ` +
    `${largest(shifts).toExponential(1)} was ${change} its diagonal. ` +
    (holdsAsGiven
      ? 'The answer was then refined until it held for Q as given.'
      : 'The answer and its objective are those of the repaired Q.')
  );
}

export function noInteriorNote(uncertainty: number): string {
  return (
    'The constraints leave no room, to within rounding, as when a cap on risk equals the least risk. ' +
    `So the multipliers are very large, and the objective may be off by about ${uncertainty.toExponential(0)} of its size.`
  );
}
