// The memory below the module's constants. Variables cannot lie among those: every thread that joins a
// factorisation writes the constants again.

/** Four vectors of three numbers, for the cone at hand. */
export const CONE_VECTORS: usize = 64;
export const TASK_BOARD: usize = 256;
/** Those of the panel at hand. */
export const PANEL_PIVOTS: usize = 512;
/** The solving thread's. It reaches to the `memoryBase` of the build at most. */
export const TILE_SCRATCH: usize = 1024;
