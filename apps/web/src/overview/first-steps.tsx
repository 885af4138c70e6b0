import { Group, SimpleGrid, Text, ThemeIcon } from '@mantine/core';
import type { ReactNode } from 'react';
import { useCanWrite } from '../api/hooks.js';
import { Card, Quiet, To } from '../components/layout.js';
import { NEW_PORTFOLIO, NEW_SCHEDULE } from '../routing/links.js';

const STEPS = [
  {
    title: 'Add prices',
    text: 'Drop a CSV, Excel or Parquet file anywhere on this page, as you downloaded it.',
  },
  {
    title: 'Build a portfolio',
    href: NEW_PORTFOLIO,
    text: 'Choose an objective and limits, and see the weights.',
  },
  {
    title: 'Run it every night',
    href: NEW_SCHEDULE,
    text: 'Each morning, see what changed and download the trades.',
  },
];

export function FirstSteps(): ReactNode {
  if (!useCanWrite()) return null;
  return (
    <Card title="From a price file to a nightly portfolio">
      <SimpleGrid minColWidth="14rem" autoFlow="auto-fit">
        {STEPS.map(({ title, href, text }, step) => (
          <Group key={title} wrap="nowrap" align="flex-start" gap="sm">
            <ThemeIcon variant="light" radius="xl" fw={600} fz="sm">
              {step + 1}
            </ThemeIcon>
            <div>
              <Text fw={500}>{href ? <To href={href}>{title}</To> : title}</Text>
              <Quiet>{text}</Quiet>
            </div>
          </Group>
        ))}
      </SimpleGrid>
    </Card>
  );
}
