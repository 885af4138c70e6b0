import { readRemoteJob } from '../readers/remote-tasks.js';
import { readJobs } from '../readers/bulk.js';
import { readSchedule } from '../readers/schedules.js';
import { readJob, readSweep } from '../readers/submissions.js';
import { datasetText, readDataset } from '../readers/tables.js';
import { remoteSolution } from '../writers/remote-solutions.js';
import { requestText } from '../writers/requests.js';
import { namedValuesText, pointSolutionText, problemText } from '../writers/views.js';

/**
 * What `Threads` can run. Each takes an object, with any bytes in fields of its own, and the limits. This code
 * runs in threads, so it imports no database driver and nothing of Nest.
 */
export const TASKS = {
  readJob,
  readJobs,
  readRemoteJob,
  readSweep,
  readSchedule,
  readDataset,
  datasetText,
  problemText,
  requestText,
  pointSolutionText,
  namedValuesText,
  remoteSolution,
};
