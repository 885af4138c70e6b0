export { newBlocks, setBlock } from './block';
export { leastEigenvalue } from './eigen';
export { newScratch } from './matrix';
export { semidefiniteOffset, semidefiniteScaling, semidefiniteWeigh } from './scaling';
export {
  addTermProducts,
  addTerms,
  formSchur,
  newSchur,
  setSchurEntries,
  setSchurNodes,
  setSchurTerms,
} from './schur';
export { semidefiniteStep } from './step';
export * from './owned';
export { truncateEigenvalues } from './truncate';
export { newExtendedFactor } from './extended/ldl';
export { formExtendedSchur } from './extended/schur';
