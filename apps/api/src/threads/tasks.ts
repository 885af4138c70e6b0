import { readSchedule } from './schedules.js';
import { readJob, readSweep } from './submissions.js';
import { datasetText, readDataset } from './tables.js';
import { namedValuesText, pointSolutionText, problemText } from './views.js';

/**
 * What `Threads` can run. Each takes an object, with any bytes in fields of its own, and the limits. This code
 * runs in threads, so it imports no database driver and nothing of Nest.
 */
export const TASKS = {
  readJob,
  readSweep,
  readSchedule,
  readDataset,
  datasetText,
  problemText,
  pointSolutionText,
  namedValuesText,
};
