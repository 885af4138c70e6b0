export { newBlocks, setBlock } from './block';
export { leastEigenvalue } from './eigen';
export { newScratch } from './matrix';
export { semidefiniteOffset, semidefiniteScaling, semidefiniteWeigh } from './scaling';
export * from './schur';
export { semidefiniteStep } from './step';
export * from './owned';
export { truncateEigenvalues } from './truncate';
