import { InputError, type Portfolio, type Problem, type TracingHooks } from '@coneyard/models';
import { solvePortfolio, withCells } from '@coneyard/portfolio';
import { solve } from '@coneyard/solver';
import { packJson, takeJson, type Packed } from '@coneyard/store/codec';
import type { Answers, GroupTask, JobTask } from './protocol.js';
import { TraceRecorder } from './trace-recorder.js';

export interface Controls {
  shouldCancel(): boolean;
  beginSolve(): void;
  publishTrace(trace: Packed): void;
  announceEnd(): void;
}

export function solveJob({ kind, input, table, options }: JobTask, controls: Controls): Answers['job'] {
  const recorder = new TraceRecorder(controls.publishTrace);
  const { log, logIteration, onSearch } = recorder;
  const hooks: TracingHooks = { log, logIteration, onSearch, shouldCancel: controls.shouldCancel };
  const model = takeJson(input);
  controls.beginSolve();
  try {
    const result =
      kind === 'portfolio'
        ? solvePortfolio(withCells(model as Portfolio, table && takeJson(table)), options, hooks)
        : solve(model as Problem, options, hooks);
    const { status, termination, primalObjective, dualObjective, iterations, solveSeconds } = result;
    return {
      type: 'solved',
      summary: { status, termination, primalObjective, dualObjective, iterations, solveSeconds },
      documents: { result: packJson(result), trace: recorder.pack() },
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { type: 'refused', reason: error.message, trace: recorder.pack() };
  }
}

export function solveGroup({ jobs }: GroupTask, controls: Controls): Answers['group'] {
  const answers: Answers['group'] = [];
  for (const job of jobs) {
    const answer = solveJob(job, controls);
    if (answer.type !== 'solved' || controls.shouldCancel()) break;
    answers.push(answer);
  }
  return answers;
}
