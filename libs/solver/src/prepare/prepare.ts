import type { Model } from '../model/model.js';
import { lowerCones } from './lower-cones.js';
import { presolve } from './presolve/presolve.js';
import type { Rewriting } from './row-form.js';
import { poseMatrixVariables } from './semidefinite/matrix-variables.js';
import { standardise, type StandardForm } from './standard-form.js';

/** The choices in putting a model into the method's form. */
export interface Formulation {
  presolve: boolean;
  /** Balance the entries' logarithms before evening out the norms. */
  balance: boolean;
  /** Write rotated cones as power cones: slower, but their first two entries may then differ by any factor. */
  rotatedAsPower: boolean;
  /** Let errors and regularisation follow each equation's own terms: slower, but blind to units. */
  localUnits: boolean;
}

export const USUAL_FORMULATION: Formulation = {
  presolve: true,
  balance: false,
  rotatedAsPower: false,
  localUnits: false,
};

/** For data or solutions that span many orders of magnitude. */
export const CAREFUL_FORMULATION: Formulation = {
  presolve: true,
  balance: true,
  rotatedAsPower: true,
  localUnits: true,
};

/** From the user's model to the form that the method solves, and back. */
export function prepare(model: Model, formulation: Formulation): Rewriting<StandardForm> {
  const steps = [lowerCones(model, formulation.rotatedAsPower)];
  if (formulation.presolve) steps.push(...presolve(steps[0].form));
  steps.push(...poseMatrixVariables(steps[steps.length - 1].form));
  const standard = standardise(steps[steps.length - 1].form);
  return {
    form: standard.form,
    restore: (solution, isRay) =>
      steps.reduceRight((later, step) => step.restore(later, isRay), standard.restore(solution, isRay)),
  };
}
