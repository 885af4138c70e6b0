import type { Model } from '../model.js';
import type { Strategy } from '../strategies.js';
import { lowerCones } from './lower-cones.js';
import { presolve } from './presolve/presolve.js';
import type { Rewriting } from './row-form.js';
import { standardise, type StandardForm } from './standard-form.js';

/** From the user's model to the form that the method solves, and back. */
export function prepare(model: Model, strategy: Strategy): Rewriting<StandardForm> {
  const steps = [lowerCones(model, strategy.rotatedAsPower)];
  if (strategy.presolve) steps.push(...presolve(steps[0].form));
  const standard = standardise(steps[steps.length - 1].form);
  return {
    form: standard.form,
    restore: (solution, isRay) =>
      steps.reduceRight((later, step) => step.restore(later, isRay), standard.restore(solution, isRay)),
  };
}
