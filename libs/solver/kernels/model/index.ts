export { blockLeaders, hasUnevenBlocks, joinItems, settleLeaders, termSpread } from './blocks';
export { placeEntries, countEntries, tidyRows } from './assemble';
export { linearError, missOfBounds, missOfCosts, stationarityError } from './errors';
export { newModel } from './model';
export { propagateBounds } from './propagation';
export { snapToActiveBounds, snapToBounds } from './snap';
export { dualSums, itemSums, quadraticSums } from './sums';
