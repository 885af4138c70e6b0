import { Badge, Code, Group, Loader, Progress } from '@mantine/core';
import { useForceUpdate, useInterval } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { OUTCOMES, type Outcome } from '../formatting/outcomes.js';
import { clockTime, fromNow } from '../formatting/text.js';

const TICK_MS = 20_000;

export function OutcomeBadge({ outcome, large }: { outcome: Outcome; large?: boolean }): ReactNode {
  const { label, colour } = OUTCOMES[outcome];
  return (
    <Badge
      variant="light"
      color={colour}
      size={large ? 'lg' : 'md'}
      tt="none"
      fw={600}
      miw="max-content"
      leftSection={outcome === 'running' && <Loader size={10} color="currentColor" />}
    >
      {label}
    </Badge>
  );
}

export function When({ time }: { time: string }): ReactNode {
  useInterval(useForceUpdate(), TICK_MS, { autoInvoke: true });
  return (
    <time dateTime={time} title={clockTime(time)} style={{ whiteSpace: 'nowrap' }}>
      {fromNow(time)}
    </time>
  );
}

export function Tags({ texts }: { texts: string[] }): ReactNode {
  return (
    <Group component="span" gap={4}>
      {texts.map((text, place) => (
        <Code key={place}>{text}</Code>
      ))}
    </Group>
  );
}

export function Pairs({ values }: { values: object }): ReactNode {
  return <Tags texts={Object.entries(values).map((pair) => pair.join('='))} />;
}

/** Draws a share from 0 to 1 that stands beside it as a figure. */
export function Bar({ share, colour }: { share: number; colour?: string }): ReactNode {
  return (
    <Progress.Root aria-hidden miw={60}>
      <Progress.Section value={100 * share} color={colour} withAria={false} />
    </Progress.Root>
  );
}
