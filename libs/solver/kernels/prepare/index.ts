export { beginEquilibration, evenOutNorms, finishEquilibration, measureNorms } from './equilibrate';
export { boundUnit, newForm } from './form';
export { findImpliedRows } from './implied-rows';
export { addedEntries, choosePivots, droppedRowCount, pivotCount } from './pivots';
export { newRows } from './rows';
export { findShortRows } from './short-rows';
export { joinSides, listSides, writeSides } from './sides';
export { reduceObjective, reduceRows, renumber, restoreColumns, restoreMultipliers } from './substitute';
export {
  newRowWriter,
  restoreItems,
  writeBoundedItems,
  writeConicItems,
  writeTerm,
  writtenRowCount,
} from './row-writer';
