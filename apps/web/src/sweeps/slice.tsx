import type { SweepInfo, SweepPlot } from '@coneyard/models';
import { Group, Slider, Text } from '@mantine/core';
import type { UseQueryResult } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { usePart } from '../api/hooks.js';
import { client } from '../api/server.js';
import { figure, whole } from '../formatting/text.js';

/** The parameters that take more than one value, or else the first. */
export function varyingOf({ parameters, shape }: SweepInfo): string[] {
  const varying = parameters.filter((_, axis) => !shape || shape[axis] > 1);
  return varying.length > 0 ? varying : parameters.slice(0, 1);
}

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
    const value = figure(plot.data?.axes?.[axis].values[0]);
    return (
      <Group key={name} wrap="nowrap">
        <Text size="sm" miw={160}>
          {name} = <b>{value}</b>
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
