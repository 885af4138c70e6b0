import type { SweepInfo, SweepPlot, SweepRow } from '@coneyard/models';
import { Group, Slider, Text } from '@mantine/core';
import type { UseQueryResult } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { usePart } from '../api/hooks.js';
import { client } from '../api/server.js';
import { ACCOUNT_AXIS, varyingOf } from '../api/work.js';
import { parameterValue } from '../formatting/portfolio.js';
import { whole } from '../formatting/text.js';

export function sampleNote({ sampled, points, unsolved }: SweepPlot): string {
  if (!sampled) return '';
  return `An even sample of ${whole(points.length)} points${unsolved.length > 0 ? ', and some unsolved ones between them' : ''}. `;
}

interface Slice {
  /** With the parameters that it was read for, since it stays shown while the next is read. */
  plot: UseQueryResult<SweepPlot & { free: string[] }>;
  sliders: ReactNode;
}

/** A sample of a sweep along the `free` parameters. A grid's other axes are each held at a step by a slider. */
export function useSlice(sweep: SweepInfo, free: string[], max: number): Slice {
  const { id, parameters, shape } = sweep;
  const [steps, setSteps] = useState(new Map<string, number>());
  const held = shape ? varyingOf(sweep).filter((name) => !free.includes(name)) : [];
  const at = Object.fromEntries(held.map((name) => [name, steps.get(name) ?? 0]));
  const plot = usePart(sweep, ['plot', free, at, max], async () => ({
    ...(await client.getSweepPlot(id, { at, max })),
    free,
  }));

  const sliders = held.map((name) => {
    const axis = parameters.indexOf(name);
    const number = plot.data?.axes?.[axis].values[0];
    const account = name === ACCOUNT_AXIS ? plot.data?.points[0]?.account : undefined;
    const value = account ?? (number === undefined ? '' : parameterValue(name, number));
    return (
      <Group key={name} wrap="nowrap">
        <Text size="sm" miw={160}>
          {name === ACCOUNT_AXIS ? 'Account' : name} = <b>{value}</b>
        </Text>
        <Slider
          flex={1}
          maw={360}
          label={null}
          thumbLabel={name}
          thumbValueText={value}
          max={(shape?.[axis] ?? 1) - 1}
          defaultValue={at[name]}
          onChangeEnd={(step) => setSteps(new Map(steps).set(name, step))}
        />
      </Group>
    );
  });
  return { plot, sliders };
}

/** A portfolio sweep's first answer, which shows what kind of results the rest hold. */
export function useFirstRow(sweep: SweepInfo): UseQueryResult<SweepRow | null> {
  return usePart(sweep, ['first row'], async () => {
    if (sweep.kind === 'portfolio')
      for await (const row of client.sweepRows(sweep.id, { state: 'completed', limit: 1 })) return row;
    return null;
  });
}
