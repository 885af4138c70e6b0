import type { Workspace } from '../memory/workspace.js';
import type { Model } from '../model/model.js';
import { broughtInto } from './kernel-form.js';
import { lowerCones } from './lower-cones.js';
import { presolve } from './presolve.js';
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

/** From the user's model to the form that the method solves, and back. Takes over the workspace. */
export function prepare(
  model: Model,
  formulation: Formulation,
  workspace: Workspace,
): Rewriting<StandardForm> {
  workspace.clear();
  const steps = [lowerCones(model, formulation.rotatedAsPower, workspace)];
  if (formulation.presolve) steps.push(...presolve(steps[0].form, workspace));
  const posed = poseMatrixVariables(steps[steps.length - 1].form);
  if (posed.length > 0) steps.push(broughtInto(workspace, posed));
  const standard = standardise(steps[steps.length - 1].form, workspace);
  return {
    form: standard.form,
    restore: ({ x, y }, isRay) =>
      workspace.temporarily(() => {
        const solution = standard.restore(
          { x: workspace.copyOfReals(x), y: workspace.copyOfReals(y) },
          isRay,
        );
        return steps.reduceRight((later, step) => step.restore(later, isRay), solution);
      }),
  };
}
