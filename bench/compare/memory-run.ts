import { impactPortfolio, scenarioPortfolio } from '../problems/portfolios.js';
import { sparsePowerProblem } from '../problems/sparse-power.js';
import { withProgress } from '../report.js';
import { stage, type Arena } from './arena.js';
import type { MemorySample } from './protocol.js';

export interface MemoryOutcome extends Partial<MemorySample> {
  name: string;
}

const SOLVES_PER_SAMPLE = 20_000;
const SAMPLES = 5;
const SOLVES_AFTER_LARGE = 100;
const LARGE_SCENARIOS = 20_000;

/** Follows one process's memory through many small solves of changing structure, and one large solve. */
export async function followMemory(arena: Arena): Promise<MemoryOutcome[]> {
  const small = [sparsePowerProblem(2), sparsePowerProblem(5), impactPortfolio(4), impactPortfolio(8)];
  const files = small.map((problem, k) => stage(arena, `small-${k}`, problem));
  const large = stage(arena, 'large', scenarioPortfolio(LARGE_SCENARIOS));
  const process = arena.coneyard.fresh();
  const steps: { name: string; sample: () => Promise<Partial<MemorySample>> }[] = [
    ...Array.from({ length: SAMPLES }, (_, k) => ({
      name: `after ${((k + 1) * SOLVES_PER_SAMPLE).toLocaleString('en')} small solves`,
      sample: () => process.ask('churn', { files, count: SOLVES_PER_SAMPLE }),
    })),
    {
      name: 'peak of one large solve',
      async sample() {
        const { residentBytes } = await process.ask('churn', { files, count: 0 });
        const { peakBytes } = await process.peakDuring(() =>
          process.ask('churn', { files: [large], count: 1 }),
        );
        return { residentBytes: peakBytes && residentBytes + peakBytes };
      },
    },
    {
      name: `after ${SOLVES_AFTER_LARGE} more small solves`,
      sample: () => process.ask('churn', { files, count: SOLVES_AFTER_LARGE }),
    },
  ];
  try {
    return await withProgress(steps, async ({ name, sample }) => ({ name, ...(await sample()) }));
  } finally {
    process.stop();
  }
}
