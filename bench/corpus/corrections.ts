const CLARABEL = 'Clarabel 0.11.1 at tolerance 1e-11';

/**
 * Optimal values that replace published ones. An entry needs a primal-dual pair that passes the check, which
 * every run repeats, and a value that comes from elsewhere.
 */
export const CORRECTED_OBJECTIVES: Record<string, { objective: number; confirmedBy: string }> = {
  'cblib/mixed-integer/syn30m04h.cbf.gz': { objective: -879.91966797, confirmedBy: CLARABEL },
  'cblib/qssp90.cbf.gz': { objective: -6.5944016532, confirmedBy: CLARABEL },
  'maros-meszaros/HUES-MOD.qps.gz': { objective: 34824463.873, confirmedBy: CLARABEL },
  'maros-meszaros/HUESTIS.qps.gz': { objective: 348244638730, confirmedBy: CLARABEL },
  'maros-meszaros/LISWET8.qps.gz': {
    objective: 714.47006,
    confirmedBy: 'all eight published digits, one place over',
  },
};
