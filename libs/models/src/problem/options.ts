export interface SolveOptions {
  /** Relative residuals and gap at which to stop. Default 1e-8. */
  tolerance?: number;
  /** Default 200. */
  maxIterations?: number;
  timeLimitSeconds?: number;
  /** Take extra steps for an accurate x, not just an accurate objective. */
  polish?: boolean;
  /** Drop a file's integrality. Without it such a file is refused. */
  relax?: boolean;
  /** Start each solve of a series from the solution before it. Default true. */
  warmStart?: boolean;
}
