import type { SweepInfo } from '@coneyard/models';
import { Progress } from '@mantine/core';
import type { ReactNode } from 'react';
import { OUTCOMES, UNSOLVED, type Outcome } from '../formatting/outcomes.js';

/** So that one failed point in a million can be seen. */
const LEAST_WIDTH = 3;

export function countsOf({ statuses, progress }: SweepInfo): [Outcome, number][] {
  return (['optimal', ...UNSOLVED] as const)
    .map((outcome): [Outcome, number] => [
      outcome,
      outcome === 'failed' ? progress.failed : (statuses[outcome] ?? 0),
    ])
    .filter(([, count]) => count > 0);
}

export function SweepProgress({ sweep, size = 'md' }: { sweep: SweepInfo; size?: string }): ReactNode {
  const { finished, total } = sweep.progress;
  return (
    <Progress.Root
      size={size}
      miw={120}
      role="progressbar"
      aria-label="Finished points"
      aria-valuenow={finished}
      aria-valuemax={total}
      transitionDuration={400}
    >
      {countsOf(sweep).map(([outcome, count]) => (
        <Progress.Section
          key={outcome}
          value={(100 * count) / total}
          color={`${OUTCOMES[outcome].colour}.6`}
          miw={LEAST_WIDTH}
          withAria={false}
        />
      ))}
    </Progress.Root>
  );
}
