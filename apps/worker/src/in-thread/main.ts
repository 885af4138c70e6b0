import { getHeapStatistics } from 'node:v8';
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { limitMemory, memoryBytes as kernelBytes, useSpareCores } from '@coneyard/solver';
import { movableBuffers } from '@coneyard/store/codec';
import {
  INTERRUPT,
  SOLVES_BEGUN,
  type Answers,
  type Message,
  type Task,
  type ThreadData,
} from './protocol.js';
import { solveGroup, solveJob, type Controls } from './solve-job.js';
import { solveBatch } from './solve-batch.js';

const port = parentPort as MessagePort;
const { signals, budgetBytes, spareCores } = workerData as ThreadData;
// A factor that cannot fit is then refused before it is allocated.
limitMemory(budgetBytes);

function post(message: Message): void {
  port.postMessage(message, movableBuffers(message));
}

function memoryBytes(): number {
  const heap = getHeapStatistics();
  return heap.total_heap_size + Math.max(heap.external_memory, kernelBytes());
}

const controls: Controls = {
  shouldCancel: () => Atomics.load(signals, INTERRUPT) !== 0,
  beginSolve: () => void Atomics.add(signals, SOLVES_BEGUN, 1),
  publishTrace: (trace) => post({ trace }),
  announceEnd: () => post({ isEnding: true }),
};

function perform(task: Task): Answers[Task['type']] {
  if (task.type === 'batch') return solveBatch(task, controls);
  return task.type === 'job' ? solveJob(task, controls) : solveGroup(task, controls);
}

// An unexpected error is left to end the thread, whose state can no longer be trusted.
port.on('message', (task: Task) => {
  // A sweep has further points for the other cores.
  useSpareCores(() => (task.type === 'job' ? Atomics.load(spareCores, 0) : 0));
  post({ answer: perform(task), memoryBytes: memoryBytes() });
});
