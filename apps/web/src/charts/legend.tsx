import { Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';

export interface LegendEntry {
  name: string;
  colour: string;
  glyph?: string;
}

/** Outside the chart, where it can wrap and be read aloud. */
export function Legend({ label, entries }: { label: string; entries: LegendEntry[] }): ReactNode {
  return (
    <Group component="ul" aria-label={label} m={0} p={0} justify="center" style={{ gap: '2px 14px' }}>
      {entries.map(({ name, colour, glyph = '●' }) => (
        <Text
          component="li"
          key={name}
          size="xs"
          c="dimmed"
          className="legend-entry"
          data-glyph={glyph}
          style={{ '--glyph-colour': colour }}
        >
          {name}
        </Text>
      ))}
    </Group>
  );
}
