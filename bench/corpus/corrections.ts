/**
 * Optimal values that replace published ones. An entry needs a primal-dual pair that passes the check, which
 * every run repeats, and a second solver that agrees.
 */
export const CORRECTED_OBJECTIVES: Record<string, { objective: number; confirmedBy: string }> = {};
