// The memory below the module's constants. Variables cannot lie among those: every thread that joins a
// factorisation writes the constants again.

/** The build leaves this much unused, which lets it fold small offsets into its loads and stores. */
const FIRST: usize = 1024;

/** Four vectors of three numbers, for the cone at hand. */
export const CONE_VECTORS: usize = FIRST + 64;
export const TASK_BOARD: usize = FIRST + 256;
/** Those of the panel at hand. */
export const PANEL_PIVOTS: usize = FIRST + 512;
/** The solving thread's. It reaches to the `memoryBase` of the build at most. */
export const TILE_SCRATCH: usize = FIRST + 1024;
