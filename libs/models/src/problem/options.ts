export interface SolveOptions {
  /** Relative residuals and gap at which to stop. Default 1e-8. */
  tolerance?: number;
  /** Default 200. */
  maxIterations?: number;
  timeLimitSeconds?: number;
  /** Take extra steps for an accurate x, not just an accurate objective. */
  polish?: boolean;
  /** Drop integrality, and solve the continuous relaxation. */
  relax?: boolean;
  /** With integer variables: the relative distance between objective and bound at which to stop. Default 1e-4. */
  integerGap?: number;
  /** Start each solve of a series from the solution before it. Default true. */
  warmStart?: boolean;
}
