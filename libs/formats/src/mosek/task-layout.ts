/**
 * What a Problem does not keep of the task that it came from, and a solution for that task needs. The Problem's
 * conic rows are those of the affine conic constraints, then of the cones over variables, then of the semidefinite
 * variables, whose entries also follow the task's scalar variables.
 */
export interface TaskLayout {
  variableCount: number;
  accSizes: number[];
  /** The variables of each cone over variables. */
  coneMembers: number[][];
  matrixOrders: number[];
}
